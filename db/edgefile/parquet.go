package edgefile

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// readParquet takes every column that has one value a row. Its line numbers are row numbers.
func (f *file) readParquet(r io.ReaderAt, size int64) error {
	var footer [8]byte
	if _, err := r.ReadAt(footer[:], size-8); err != nil || string(footer[4:]) != "PAR1" || int64(binary.LittleEndian.Uint32(footer[:])) > size {
		return f.fault(ErrBadFile, 0, "the Parquet file is cut off or encrypted: it does not end in its footer")
	}
	p := &parquetReader{file: f}
	if err := p.explainFailure(func() error { return p.open(r, size) }); err != nil {
		return err
	}
	var t *table
	for {
		var rows []row
		err := p.explainFailure(func() (err error) {
			rows, err = p.next()
			return err
		})
		if t == nil && err == nil {
			t, err = f.tableWith(p.header, rows)
		}
		for i := 0; i < len(rows) && err == nil; i++ {
			err = f.tolerate(t.emit(rows[i]))
		}
		if err != nil {
			return err
		}
		if len(rows) == 0 {
			return t.finish()
		}
	}
}

type parquetReader struct {
	*file
	reader      parquet.RowReader
	header      []string
	cellOf      []int // for each leaf column; -1 for none
	writers     []func(parquet.Value) string
	kinds       []cellKind
	buffer      []parquet.Row
	read, total int64
}

// explainFailure runs a call into the Parquet library. It turns the library's errors, and its panics
// on malformed files, into errors of this package.
func (p *parquetReader) explainFailure(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = p.fault(ErrBadFile, 0, "the Parquet file is damaged: %.200s", err)
		}
	}()
	return call()
}

func (p *parquetReader) open(r io.ReaderAt, size int64) error {
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		p.cellOf = append(p.cellOf, -1)
		if leaf.MaxRepetitionLevel == 0 {
			p.cellOf[len(p.cellOf)-1] = len(p.header)
			p.header, p.writers = append(p.header, strings.Join(path, ".")), append(p.writers, valueWriter(leaf.Node.Type()))
			p.kinds = append(p.kinds, kindOf(leaf.Node.Type()))
		}
	}
	p.reader, p.buffer, p.total = parquet.NewGenericReader[any](file), make([]parquet.Row, mostSampled), file.NumRows()
	return nil
}

// next returns some rows, or none at the end.
func (p *parquetReader) next() (rows []row, err error) {
	n, err := p.reader.ReadRows(p.buffer)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if n == 0 && p.read != p.total {
		return nil, fmt.Errorf("it promises %d rows and has %d", p.total, p.read)
	}
	for _, values := range p.buffer[:n] {
		cells := make([]string, len(p.header))
		for _, v := range values {
			if at := p.cellOf[v.Column()]; at >= 0 && !v.IsNull() {
				cells[at] = p.writers[at](v)
			}
		}
		p.read++
		rows = append(rows, row{p.read, cells, p.kinds})
	}
	return rows, nil
}

func kindOf(t parquet.Type) cellKind {
	if logical := t.LogicalType(); logical != nil {
		if _, decimal := logical.Value.(*format.DecimalType); decimal {
			return numberCell
		}
	}
	if t.Kind() == parquet.Float || t.Kind() == parquet.Double {
		return numberCell
	}
	return textCell // whole numbers read the same as text
}

// valueWriter returns a function that writes a column's values as text.
func valueWriter(t parquet.Type) func(parquet.Value) string {
	date := func(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
	var logical format.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch l := logical.(type) {
	case *format.TimestampType:
		perSecond := int64(time.Second / l.Unit.Value.Duration())
		return func(v parquet.Value) string {
			return date(time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond)))
		}
	case *format.DateType:
		return func(v parquet.Value) string { return date(time.Unix(int64(v.Int32())*86400, 0)) }
	case *format.DecimalType:
		scale := min(max(0, int(l.Scale)), 1000)
		divisor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
		return func(v parquet.Value) string { return new(big.Rat).SetFrac(unscaled(v), divisor).FloatString(scale) }
	case *format.IntType:
		if !l.IsSigned && l.BitWidth == 64 {
			return func(v parquet.Value) string { return strconv.FormatUint(v.Uint64(), 10) }
		}
		if !l.IsSigned {
			return func(v parquet.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }
		}
	case *format.UUIDType:
		return func(v parquet.Value) string {
			b := v.ByteArray()
			return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}
	}
	return func(v parquet.Value) string {
		switch v.Kind() {
		case parquet.Float:
			return strconv.FormatFloat(float64(v.Float()), 'f', -1, 32)
		case parquet.Double:
			return strconv.FormatFloat(v.Double(), 'f', -1, 64)
		case parquet.Int96: // nanoseconds of the day, then the Julian day
			const julianDayOf1970 = 2440588
			x := v.Int96()
			return date(time.Unix((int64(x[2])-julianDayOf1970)*86400, int64(x[1])<<32|int64(x[0])))
		case parquet.ByteArray, parquet.FixedLenByteArray:
			if b := v.ByteArray(); !utf8.Valid(b) || (logical == nil && v.Kind() == parquet.FixedLenByteArray) {
				return "0x" + hex.EncodeToString(b)
			}
		}
		return v.String()
	}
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
