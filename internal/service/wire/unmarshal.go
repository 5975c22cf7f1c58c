package wire

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/vialibera/vialibera/codes"
	"github.com/vialibera/vialibera/internal/base/text"
	pb "github.com/vialibera/vialibera/proto/vialibera/v1"
)

// MaxMessageBytes bounds an input.
const MaxMessageBytes = 256 << 10

var byteOrderMark = []byte("\xef\xbb\xbf")

// MayBeJSON looks only at how a message begins.
func MayBeJSON(data []byte) bool {
	text := bytes.TrimLeft(bytes.TrimPrefix(data, byteOrderMark), " \t\r\n")
	return len(text) > 0 && text[0] == '{'
}

// IsJSON tells the JSON form from the binary one. No binary message begins with
// a brace, but one may begin with bytes that read as white space and a brace.
func IsJSON(data []byte) bool {
	return MayBeJSON(data) && (data[0] > ' ' || json.Valid(data))
}

// Marshal encodes a message in the binary form, or in JSON with the schema's field names.
func Marshal(m proto.Message, asJSON bool) ([]byte, error) {
	if asJSON {
		return protojson.MarshalOptions{UseProtoNames: true}.Marshal(m)
	}
	return proto.Marshal(m)
}

// Unmarshal decodes either form. The notes name aspects and codes that were not
// known, and were taken as dark and AC.
func Unmarshal(data []byte, m proto.Message) (notes []string, err error) {
	if len(data) > MaxMessageBytes {
		return nil, fmt.Errorf("it has %d bytes; the limit is %d", len(data), MaxMessageBytes)
	}
	if !IsJSON(data) {
		if proto.Unmarshal(data, m) != nil {
			return nil, fmt.Errorf("it is neither a JSON object nor a protobuf %s", m.ProtoReflect().Descriptor().Name())
		}
		return nil, nil
	}
	data = bytes.TrimPrefix(data, byteOrderMark)
	if protojson.Unmarshal(data, m) == nil {
		return nil, nil
	}
	if err := json.Unmarshal(data, new(struct{})); err != nil {
		return nil, fmt.Errorf("it is not valid JSON: %w", err)
	}
	r := rewriter{in: json.NewDecoder(bytes.NewReader(data))}
	r.in.UseNumber()
	if err := r.message(m.ProtoReflect().Descriptor()); err != nil {
		return nil, err
	}
	if err := protojson.Unmarshal(r.out, m); err != nil {
		// The place that it names is in the rewritten text, which the sender never saw.
		_, cause, _ := strings.Cut(err.Error(), "): ")
		return nil, fmt.Errorf("it is not a valid %s: %.200s", m.ProtoReflect().Descriptor().Name(), cause)
	}
	return r.notes, nil
}

// rewriter turns short enum names into numbers, and names unknown keys, which
// protojson cannot do. It copies token by token, so that a repeated key is still
// refused. The schema is not recursive, so it bounds the depth.
type rewriter struct {
	in    *json.Decoder
	out   []byte
	notes []string
}

func (r *rewriter) message(m protoreflect.MessageDescriptor) error {
	return r.sequence('{', '}', "a "+string(m.Name())+" must be an object in braces", func() error {
		token, err := r.in.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		field := m.Fields().ByTextName(key)
		if field == nil {
			field = m.Fields().ByJSONName(key)
		}
		if field == nil {
			return unknownKey(m, key)
		}
		r.out = append(strconv.AppendQuote(r.out, key), ':')
		if field.IsList() {
			return r.sequence('[', ']', key+" must be a list in brackets", func() error { return r.value(field) })
		}
		return r.value(field)
	})
}

func (r *rewriter) sequence(open, end json.Delim, complaint string, item func() error) error {
	token, err := r.in.Token()
	switch {
	case err != nil:
		return err
	case token == nil:
		r.out = append(r.out, "null"...)
		return nil
	case token != open:
		return errors.New(complaint)
	}
	r.out = append(r.out, open.String()...)
	for first := true; r.in.More(); first = false {
		if !first {
			r.out = append(r.out, ',')
		}
		if err := item(); err != nil {
			return err
		}
	}
	r.out = append(r.out, end.String()...)
	_, err = r.in.Token()
	return err
}

func (r *rewriter) value(field protoreflect.FieldDescriptor) error {
	if field.Message() != nil {
		return r.message(field.Message())
	}
	var raw json.RawMessage
	if err := r.in.Decode(&raw); err != nil {
		return err
	}
	if field.Enum() == nil || raw[0] != '"' {
		r.out = append(r.out, raw...)
		return nil
	}
	var word string
	if err := json.Unmarshal(raw, &word); err != nil {
		return err
	}
	number, err := r.enum(field, word)
	r.out = strconv.AppendInt(r.out, int64(number), 10)
	return err
}

func (r *rewriter) enum(field protoreflect.FieldDescriptor, word string) (protoreflect.EnumNumber, error) {
	values := field.Enum().Values()
	stem := strings.TrimSuffix(string(values.Get(0).Name()), "UNSPECIFIED")
	name := strings.NewReplacer("-", "_", " ", "_", "*", "_STAR").Replace(strings.ToUpper(strings.TrimSpace(word)))
	if value := values.ByName(protoreflect.Name(stem + strings.TrimPrefix(name, stem))); value != nil {
		return value.Number(), nil
	}
	var valid []string
	for i := 1; i < values.Len(); i++ {
		short := strings.TrimPrefix(string(values.Get(i).Name()), stem)
		valid = append(valid, strings.NewReplacer("_star", "*", "_", "-").Replace(strings.ToLower(short)))
	}
	switch field.Enum() {
	case pb.Aspect(0).Descriptor():
		if aspect, err := codes.ParseAspect(word); err == nil {
			return fromAspect(aspect).Number(), nil
		}
		r.notes = append(r.notes, fmt.Sprintf("unknown aspect %.40q counts as dark%s", word, suggestion(word, valid)))
	case pb.RscCode(0).Descriptor():
		r.notes = append(r.notes, fmt.Sprintf("unknown code %.40q counts as AC", word))
	default:
		return 0, fmt.Errorf("%s cannot be %.40q; it is one of %s", field.Name(), word, strings.Join(valid, ", "))
	}
	return 0, nil
}

func unknownKey(m protoreflect.MessageDescriptor, key string) error {
	valid := make([]string, m.Fields().Len())
	for i := range valid {
		valid[i] = m.Fields().Get(i).TextName()
	}
	return fmt.Errorf("%s has no key %.40q%s", m.Name(), key, suggestion(key, valid))
}

func suggestion(word string, valid []string) string {
	const longest = 64
	return fmt.Sprintf(" (did you mean %q?)", text.Nearest(word[:min(len(word), longest)], valid))
}
