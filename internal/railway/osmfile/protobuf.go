package osmfile

import "google.golang.org/protobuf/encoding/protowire"

// value is a protobuf field's content: a number, or bytes.
type value struct {
	number uint64
	bytes  []byte
}

func eachField(data []byte, take func(protowire.Number, value) error) error {
	for len(data) > 0 {
		number, kind, size := protowire.ConsumeTag(data)
		if size < 0 {
			return errDamaged
		}
		data = data[size:]
		var v value
		switch kind {
		case protowire.VarintType:
			v.number, size = protowire.ConsumeVarint(data)
		case protowire.BytesType:
			v.bytes, size = protowire.ConsumeBytes(data)
		default:
			size = protowire.ConsumeFieldValue(number, kind, data)
		}
		if size < 0 {
			return errDamaged
		}
		data = data[size:]
		if err := take(number, v); err != nil {
			return err
		}
	}
	return nil
}

// message holds the last value of each field, up to the highest number that is needed.
type message [21]value

func (m *message) parse(data []byte) error {
	return eachField(data, func(number protowire.Number, v value) error {
		if int(number) < len(m) {
			m[number] = v
		}
		return nil
	})
}

func (m *message) list(field int) packedList { return packedList{data: m[field].bytes} }

// packedList reads a field of packed numbers. Reading past its end sets err.
type packedList struct {
	data []byte
	sum  int64
	err  error
}

func (l *packedList) more() bool { return len(l.data) > 0 }

func (l *packedList) next() uint64 {
	number, size := protowire.ConsumeVarint(l.data)
	if size < 0 {
		l.data, l.err = nil, errDamaged
		return 0
	}
	l.data = l.data[size:]
	return number
}

// nextSum reads a list in which each number is the step from the one before.
func (l *packedList) nextSum() int64 {
	l.sum += protowire.DecodeZigZag(l.next())
	return l.sum
}
