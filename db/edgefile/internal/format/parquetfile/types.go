package parquetfile

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// parquetMeaning is what the values of a column stand for, as far as their text does not show it.
// It is empty for a column that has only nulls.
type parquetMeaning string

const (
	plainMeaning    parquetMeaning = "plain values"
	bytesMeaning    parquetMeaning = "bytes" // that are not declared to be text
	uuidMeaning     parquetMeaning = "UUIDs"
	dateMeaning     parquetMeaning = "dates"
	clockMeaning    parquetMeaning = "times of day"
	durationMeaning parquetMeaning = "durations"
)

type parquetType struct {
	meaning   parquetMeaning
	unit      time.Duration // of durations and times of day
	hex       bool          // the bytes are not text
	isFloat16 bool
}

// logicalType returns nil for a column that has only a physical type.
func logicalType(t parquet.Type) format.LogicalTypeValue {
	if t.LogicalType() == nil {
		return nil
	}
	return t.LogicalType().Value
}

// typeOf is given the unit that Arrow's schema has for the column, or zero.
func typeOf(element *format.SchemaElement, t parquet.Type, arrowUnit time.Duration) parquetType {
	if element.ConvertedType.Valid && element.ConvertedType.V == deprecated.Interval && t.Length() == intervalSize {
		return parquetType{meaning: durationMeaning, unit: time.Millisecond}
	}
	if _, isFloat16 := element.LogicalType.Value.(*format.Float16Type); isFloat16 && t.Length() == 2 { // the library's type does not show it
		return parquetType{meaning: plainMeaning, isFloat16: true}
	}
	switch l := logicalType(t).(type) {
	case *format.NullType:
		return parquetType{}
	case *format.UUIDType:
		return parquetType{meaning: uuidMeaning}
	case *format.DateType:
		return parquetType{meaning: dateMeaning}
	case *format.TimeType:
		return parquetType{meaning: clockMeaning, unit: l.Unit.Value.Duration()}
	case nil, *format.IntType:
		if t.Kind() == parquet.Int64 && arrowUnit != 0 {
			return parquetType{meaning: durationMeaning, unit: arrowUnit}
		}
		if t.Kind() == parquet.ByteArray || t.Kind() == parquet.FixedLenByteArray {
			return parquetType{meaning: bytesMeaning, hex: t.Kind() == parquet.FixedLenByteArray}
		}
	}
	return parquetType{meaning: plainMeaning}
}

// merge widens the type to hold the values of another part, and reports whether it can.
func (t *parquetType) merge(other parquetType) bool {
	isText := func(t parquetType) bool {
		return t.meaning == plainMeaning || t.meaning == dateMeaning || (t.meaning == bytesMeaning && !t.hex)
	}
	switch {
	case t.meaning == "" || other.meaning == "":
		*t = cmp.Or(*t, other)
	case t.meaning == other.meaning:
		t.unit = min(t.unit, other.unit)
		t.hex = t.hex || other.hex
	case isText(*t) && isText(other):
		t.meaning = plainMeaning
	default:
		return false
	}
	return true
}

// writer returns a function that writes the column's values as text, as befits the type that it has in all parts.
func (c *parquetColumn) writer(whole parquetType) appender {
	switch {
	case c.isFloat16:
		return appending(func(v parquet.Value) string { return float16Text(binary.LittleEndian.Uint16(v.ByteArray())) })
	case c.meaning == bytesMeaning && whole.hex:
		return appending(func(v parquet.Value) string { return hexName(v.ByteArray()) })
	case c.meaning == clockMeaning && c.leaf.Type().Kind() == parquet.Int32:
		return appending(func(v parquet.Value) string { return clockText(int64(v.Int32()), c.unit) })
	case c.meaning == clockMeaning:
		return appending(func(v parquet.Value) string { return clockText(v.Int64(), c.unit) })
	case c.meaning == durationMeaning && whole.unit != 0:
		zeros := strings.TrimPrefix(strconv.FormatInt(int64(c.unit/whole.unit), 10), "1")
		return appending(func(v parquet.Value) string { return durationText(v, zeros) })
	}
	return valueWriter(c.leaf.Type())
}

// intervalSize is that of Parquet's INTERVAL: months, days and milliseconds, in four bytes each.
const intervalSize = 12

// durationText writes a count, with zeros that bring it to a finer unit. Months have no fixed length, so give no number.
func durationText(v parquet.Value, zeros string) string {
	count := v.Int64()
	if v.Kind() == parquet.FixedLenByteArray {
		part := func(i int) int64 { return int64(binary.LittleEndian.Uint32(v.ByteArray()[4*i:])) }
		count = part(1)*(24*time.Hour).Milliseconds() + part(2)
		if months := part(0); months != 0 {
			return fmt.Sprintf("%d months and %d ms", months, count)
		}
	}
	if count == 0 {
		return "0"
	}
	return strconv.FormatInt(count, 10) + zeros
}

// isPlainText reports whether bytes are UTF-8 with no control characters but tabs and line ends.
func isPlainText(b []byte) bool {
	return utf8.Valid(b) && !slices.ContainsFunc(b, func(c byte) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' })
}

func hexName(b []byte) string {
	if len(b) == 0 {
		return ""
	}
	return "0x" + hex.EncodeToString(b)
}

// hexAsUUID respells the hexName of sixteen bytes, and leaves others as they are.
func hexAsUUID(name string) string {
	digits := strings.TrimPrefix(name, "0x")
	if len(digits) != 32 {
		return name
	}
	return strings.Join([]string{digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:]}, "-")
}
