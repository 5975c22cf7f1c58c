package osmfile

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// A PBF file is a row of blocks, each a protobuf message packed with zlib. The field
// numbers below are those of OpenStreetMap's fileformat.proto and osmformat.proto.
// The usual Go reader is not used because it links the C zlib wherever cgo is on.

const (
	maxBlockHeaderBytes = 64 << 10
	maxBlockStrings     = 1 << 20
)

var errDamaged = errors.New("it is damaged")

type pbfScanner struct {
	*collector
	// The buffers are used again for each block.
	packed, unpacked []byte
	strings          []string
	tags             Tags
	ids              []int64

	granularity, latOffset, lonOffset int64 // in 10⁻⁹ degrees
}

func (c *collector) scanPBF(r io.Reader) error {
	c.extract.OpenStreetMap = true
	s := pbfScanner{collector: c}
	for number := 1; ; number++ {
		var size [4]byte
		if _, err := io.ReadFull(r, size[:]); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := s.block(r, uint64(binary.BigEndian.Uint32(size[:]))); err != nil {
			return fmt.Errorf("block %d: %w", number, err)
		}
	}
}

func (s *pbfScanner) read(r io.Reader, size uint64) ([]byte, error) {
	if size > maxItemBytes {
		return nil, errItemTooLarge
	}
	s.packed = slices.Grow(s.packed[:0], int(size))[:size]
	_, err := io.ReadFull(r, s.packed)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return s.packed, err
}

func (s *pbfScanner) block(r io.Reader, headerBytes uint64) error {
	const kindField, sizeField = 1, 3
	if headerBytes > maxBlockHeaderBytes {
		return errDamaged
	}
	data, err := s.read(r, headerBytes)
	if err != nil {
		return err
	}
	var header message
	if err := header.parse(data); err != nil {
		return err
	}
	kind := string(header[kindField].bytes)
	if data, err = s.read(r, header[sizeField].number); err != nil {
		return err
	}
	if data, err = s.unpack(data); err != nil {
		return err
	}
	switch kind {
	case "OSMHeader":
		return checkFeatures(data)
	case "OSMData":
		return s.data(data)
	default:
		return errDamaged
	}
}

func (s *pbfScanner) unpack(data []byte) ([]byte, error) {
	const rawField, zlibField = 1, 3
	var blob message
	switch err := blob.parse(data); {
	case err != nil:
		return nil, err
	case blob[rawField].bytes != nil:
		return blob[rawField].bytes, nil
	case blob[zlibField].bytes == nil:
		return nil, errors.New(`it is not packed with zlib; rewrite the file with "osmium cat"`)
	}
	packed, err := zlib.NewReader(bytes.NewReader(blob[zlibField].bytes))
	if err != nil {
		return nil, errDamaged
	}
	buffer := bytes.NewBuffer(s.unpacked[:0])
	if _, err := buffer.ReadFrom(io.LimitReader(packed, maxItemBytes+1)); err != nil {
		return nil, errDamaged
	}
	if s.unpacked = buffer.Bytes(); len(s.unpacked) > maxItemBytes {
		return nil, errItemTooLarge
	}
	return s.unpacked, nil
}

func checkFeatures(header []byte) error {
	const requiredField = 4
	return eachField(header, func(number protowire.Number, v value) error {
		switch feature := string(v.bytes); {
		case number != requiredField, feature == "OsmSchema-V0.6", feature == "DenseNodes":
			return nil
		case feature == "HistoricalInformation":
			return errors.New("this is a history file, with every past version of the map; take the current extract")
		default:
			return fmt.Errorf("it needs the feature %.40q, which is not read", feature)
		}
	})
}

func (s *pbfScanner) data(data []byte) error {
	const (
		stringsField, groupField, granularityField, latOffsetField, lonOffsetField = 1, 2, 17, 19, 20
		nodeField, denseField, wayField                                            = 1, 2, 3
	)
	var block message
	if err := block.parse(data); err != nil {
		return err
	}
	s.granularity = cmp.Or(int64(block[granularityField].number), 100)
	s.latOffset, s.lonOffset = int64(block[latOffsetField].number), int64(block[lonOffsetField].number)
	if err := s.readStrings(block[stringsField].bytes); err != nil {
		return err
	}
	return eachField(data, func(number protowire.Number, group value) error {
		if number != groupField {
			return nil
		}
		return eachField(group.bytes, func(number protowire.Number, item value) error {
			switch {
			case number == wayField && s.pass == waysPass:
				return s.oneWay(item.bytes)
			case number == nodeField && s.pass == nodesPass:
				return s.oneNode(item.bytes)
			case number == denseField && s.pass == nodesPass:
				return s.denseNodes(item.bytes)
			}
			return nil
		})
	})
}

func (s *pbfScanner) readStrings(table []byte) error {
	s.strings = s.strings[:0]
	return eachField(table, func(_ protowire.Number, v value) error {
		if s.strings = append(s.strings, string(v.bytes)); len(s.strings) > maxBlockStrings {
			return errDamaged
		}
		return nil
	})
}

// The fields of nodes and ways.
const (
	idField, keysField, valuesField = 1, 2, 3
	latField, lonField              = 8, 9
	denseTagsField                  = 10
	refsField                       = 8
	wayLatField, wayLonField        = 9, 10
)

func (s *pbfScanner) addTag(key, value uint64) error {
	switch {
	case max(key, value) >= uint64(len(s.strings)):
		return errDamaged
	case len(s.tags) == maxTags:
		return errTooManyTags
	}
	s.tags = append(s.tags, Tag{s.strings[key], s.strings[value]})
	return nil
}

// parseTagged parses a node or a way, and reads its tags.
func (s *pbfScanner) parseTagged(item *message, data []byte) error {
	if err := item.parse(data); err != nil {
		return err
	}
	s.tags = s.tags[:0]
	for keys, values := item.list(keysField), item.list(valuesField); keys.more(); {
		if err := cmp.Or(s.addTag(keys.next(), values.next()), keys.err, values.err); err != nil {
			return err
		}
	}
	return nil
}

func (s *pbfScanner) place(lat, lon int64) (Coord, error) {
	degrees := func(offset, steps int64) float64 {
		return (float64(offset) + float64(s.granularity)*float64(steps)) / 1e9
	}
	return checkedCoord(degrees(s.latOffset, lat), degrees(s.lonOffset, lon))
}

func (s *pbfScanner) oneWay(data []byte) error {
	var way message
	if err := s.parseTagged(&way, data); err != nil {
		return err
	}
	s.ids = s.ids[:0]
	for refs := way.list(refsField); refs.more(); {
		if s.ids = append(s.ids, refs.nextSum()); refs.err != nil || len(s.ids) > MaxPoints {
			return errDamaged
		}
	}
	// A file may carry the places on the ways, and then lacks the nodes without tags.
	var points []Coord
	for lats, lons := way.list(wayLatField), way.list(wayLonField); lats.more() && len(points) < len(s.ids); {
		// A node outside the extract is written as a place off the earth, which gives Missing.
		at, _ := s.place(lats.nextSum(), lons.nextSum())
		if points = append(points, at); cmp.Or(lats.err, lons.err) != nil {
			return errDamaged
		}
	}
	return s.way(s.tags, s.ids, points)
}

func (s *pbfScanner) oneNode(data []byte) error {
	var node message
	if err := s.parseTagged(&node, data); err != nil {
		return err
	}
	signed := func(field int) int64 { return protowire.DecodeZigZag(node[field].number) }
	at, err := s.place(signed(latField), signed(lonField))
	if err != nil {
		return err
	}
	return s.node(signed(idField), at, s.tags)
}

func (s *pbfScanner) denseNodes(data []byte) error {
	var dense message
	if err := dense.parse(data); err != nil {
		return err
	}
	ids, lats, lons, tags := dense.list(idField), dense.list(latField), dense.list(lonField), dense.list(denseTagsField)
	for ids.more() {
		id := ids.nextSum()
		at, err := s.place(lats.nextSum(), lons.nextSum())
		// Each node's keys and values alternate, and a 0 ends them.
		for s.tags = s.tags[:0]; tags.more() && err == nil; {
			key := tags.next()
			if key == 0 {
				break
			}
			err = s.addTag(key, tags.next())
		}
		if ids.err != nil || lats.err != nil || lons.err != nil || tags.err != nil {
			return errDamaged
		}
		if err == nil {
			err = s.node(id, at, s.tags)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
