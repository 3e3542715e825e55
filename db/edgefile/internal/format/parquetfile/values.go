package parquetfile

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

func (c *parquetColumn) kind() scan.CellKind {
	t := c.leaf.Type()
	if _, isDecimal := logicalType(t).(*format.DecimalType); isDecimal || c.isFloat16 {
		return scan.NumberCell
	}
	if t.Kind() == parquet.Float || t.Kind() == parquet.Double {
		return scan.NumberCell
	}
	return scan.TextCell // whole numbers read the same as text
}

// appender appends a value as text. Passing the value itself would cost more than writing a number.
type appender func(dst []byte, v *parquet.Value) []byte

// appending is for the rarer types, whose text may be allocated.
func appending(text func(parquet.Value) string) appender {
	return func(dst []byte, v *parquet.Value) []byte { return append(dst, text(*v)...) }
}

func appendDate(dst []byte, t time.Time) []byte { return t.UTC().AppendFormat(dst, time.RFC3339Nano) }

// valueWriter returns what writes a column's values.
func valueWriter(t parquet.Type) appender {
	switch l := logicalType(t).(type) {
	case *format.TimestampType:
		perSecond := int64(time.Second / l.Unit.Value.Duration())
		return func(dst []byte, v *parquet.Value) []byte {
			return appendDate(dst, time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond)))
		}
	case *format.DateType:
		return func(dst []byte, v *parquet.Value) []byte {
			return appendDate(dst, time.Unix(int64(v.Int32())*86400, 0))
		}
	case *format.DecimalType:
		scale := min(max(0, int(l.Scale)), 1000)
		divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
		return appending(func(v parquet.Value) string { return new(big.Rat).SetFrac(unscaled(v), divisor).FloatString(scale) })
	case *format.IntType:
		if !l.IsSigned && l.BitWidth == 64 {
			return func(dst []byte, v *parquet.Value) []byte { return strconv.AppendUint(dst, v.Uint64(), 10) }
		}
		if !l.IsSigned {
			return func(dst []byte, v *parquet.Value) []byte { return strconv.AppendUint(dst, uint64(v.Uint32()), 10) }
		}
	case *format.UUIDType:
		return func(dst []byte, v *parquet.Value) []byte {
			b := v.ByteArray()
			return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	}
	return appendPhysical
}

func appendPhysical(dst []byte, v *parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(dst, v.Boolean())
	case parquet.Int32:
		return strconv.AppendInt(dst, int64(v.Int32()), 10)
	case parquet.Int64:
		return strconv.AppendInt(dst, v.Int64(), 10)
	case parquet.Float:
		return strconv.AppendFloat(dst, float64(v.Float()), 'f', -1, 32)
	case parquet.Double:
		return strconv.AppendFloat(dst, v.Double(), 'f', -1, 64)
	case parquet.Int96: // nanoseconds of the day, then the Julian day
		const julianDayOf1970 = 2440588
		x := v.Int96()
		return appendDate(dst, time.Unix((int64(x[2])-julianDayOf1970)*86400, int64(x[1])<<32|int64(x[0])))
	}
	if b := v.ByteArray(); !utf8.Valid(b) {
		return append(dst, hexName(b)...)
	}
	return append(dst, v.ByteArray()...)
}

// float16Text writes a number of half precision with the fewest decimals that tell it from its neighbors.
func float16Text(bits uint16) string {
	const signBit, infinity = 0x8000, 0x7c00
	size, sign := bits&^signBit, ""
	if bits&signBit != 0 {
		sign = "-"
	}
	switch {
	case size > infinity:
		return "NaN"
	case size == infinity:
		return cmp.Or(sign, "+") + "Inf"
	case size == 0:
		return sign + "0"
	}
	x := float16Size(size)
	low, high := (float16Size(size-1)+x)/2, (x+float16Size(size+1))/2
	for decimals := 0; ; decimals++ {
		text := strconv.FormatFloat(x, 'f', decimals, 64)
		if read, _ := strconv.ParseFloat(text, 64); low < read && read < high {
			return sign + text
		}
	}
}

// float16Size returns the value of five bits of exponent and ten of fraction.
func float16Size(bits uint16) float64 {
	exponent, fraction := int(bits>>10), float64(bits&0x3ff)
	if exponent == 0 {
		return math.Ldexp(fraction, -24)
	}
	return math.Ldexp(1024+fraction, exponent-25)
}

// unscaled returns the whole number in a decimal, which as bytes is big-endian two's complement.
func unscaled(v parquet.Value) *big.Int {
	switch v.Kind() {
	case parquet.Int32:
		return big.NewInt(int64(v.Int32()))
	case parquet.Int64:
		return big.NewInt(v.Int64())
	}
	b := v.ByteArray()
	x := new(big.Int).SetBytes(b)
	if len(b) > 0 && b[0] >= 0x80 {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return x
}
