package parquetfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// encodedPage is a Parquet page that is unpacked, but not decoded. Its encodings can claim billions
// of values in a few bytes, whatever its header says.
type encodedPage struct {
	column   *parquet.Column
	count    int64 // of values by the header, nulls included
	nulls    int64 // at least
	levels   int64 // definition levels, which say which values are null
	encoding format.Encoding
	values   []byte
}

// oldDictionary marks both a dictionary and the indexes into it, in files of version 1.
const oldDictionary = format.PlainDictionary //nolint:staticcheck // such files are still written

// countCeiling is where counts stop growing, so that sums and products of them cannot overflow.
const countCeiling = math.MaxUint32

func (p *encodedPage) isIndexed() bool {
	return p.encoding == oldDictionary || p.encoding == format.RLEDictionary
}

func (p *encodedPage) levelWidth() int { return bits.Len(uint(p.column.MaxDefinitionLevel())) }

// cutLevels counts the levels with which a page of version 1 begins, and takes them off its values.
func (p *encodedPage) cutLevels(encoding format.Encoding) error {
	if len(p.values) < 4 {
		return io.ErrUnexpectedEOF
	}
	rest := cursor{data: p.values[4:]}
	levels := rest.take(uint64(binary.LittleEndian.Uint32(p.values)))
	p.values = rest.data
	if encoding != format.RLE {
		p.levels = 8 * int64(len(levels))
		return rest.err
	}
	var present int64
	p.levels, present = countRuns(levels, p.levelWidth(), byte(p.column.MaxDefinitionLevel()))
	p.nulls = max(0, p.count-present)
	return rest.err
}

// decodedSize returns about the bytes that decoding allocates. It stops counting once they exceed room.
func (p *encodedPage) decodedSize(room int64) (int64, error) {
	valueSize := int64(8)
	if kind := p.column.Type().Kind(); kind == parquet.FixedLenByteArray {
		valueSize = max(valueSize, int64(p.column.Type().Length()))
	} else if kind == parquet.Int96 {
		valueSize = 12
	}
	var claimed, shared int64
	rest := cursor{data: p.values}
	switch p.encoding {
	case format.Plain, format.ByteStreamSplit:
	case oldDictionary, format.RLEDictionary:
		valueSize = 4
		width := int(rest.byte())
		claimed, _ = countRuns(rest.data, width, 0)
	case format.RLE:
		if p.column.Type().Kind() != parquet.Boolean {
			return 0, errors.New("a page has run lengths for values that are not booleans")
		}
		valueSize = 1
		rest.take(4) // their length
		claimed, _ = countRuns(rest.data, 1, 0)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		claimed = skipDeltas(&rest)
	case format.DeltaByteArray:
		prefixes := skipDeltas(&rest)
		claimed = prefixes + skipDeltas(&rest)
		if claimed*valueSize <= room {
			var err error
			shared, err = sumPrefixes(p.values)
			if err != nil {
				return 0, err
			}
		}
	default:
		return 0, fmt.Errorf("the encoding %s is not read", p.encoding)
	}
	return max(p.count, p.levels) + max(p.count-p.nulls, claimed)*valueSize + shared, nil
}

// countRuns returns how many values of the given width a mix of runs and bit-packed groups stands
// for, and how many of them may equal wanted. Damage is left for the decoder to report.
func countRuns(data []byte, width int, wanted byte) (all, equal int64) {
	c := cursor{data: data}
	for len(c.data) > 0 && all < countCeiling {
		head := c.varint()
		n := int64(min(head>>1, countCeiling))
		if n == 0 {
			continue
		}
		if head&1 == 1 { // n groups of eight
			c.take(uint64(n) * uint64(width))
			all += 8 * n
			equal += 8 * n
			continue
		}
		value := c.take(uint64(width+7) / 8)
		all += n
		if len(value) == 0 || value[0] == wanted {
			equal += n
		}
	}
	return all, equal
}

// skipDeltas passes over delta-encoded integers, and returns how many they claim to be. After the
// first, they come in blocks: a least delta, a width for each part, and the parts.
func skipDeltas(c *cursor) int64 {
	blockSize := min(c.varint(), countCeiling)
	parts := c.varint()
	count := int64(min(c.varint(), countCeiling))
	c.varint() // the first
	if parts == 0 {
		return count
	}
	partSize := blockSize / parts
	for left := count - 1; left > 0 && c.err == nil; {
		c.varint()
		for _, width := range c.take(parts) {
			if left > 0 {
				c.take(partSize * uint64(width) / 8)
				left -= int64(partSize)
			}
		}
	}
	return count
}

// sumPrefixes returns the bytes that the strings of a page take over from those before them.
func sumPrefixes(values []byte) (sum int64, err error) {
	if len(values) == 0 {
		return 0, nil
	}
	lengths, err := parquet.DeltaBinaryPacked.DecodeInt32(nil, values)
	for _, n := range lengths {
		sum += int64(max(0, n))
	}
	return sum, err
}
