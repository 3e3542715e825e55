package parquetfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// claims describes a Parquet file whose columns all have the same pages.
type claims struct {
	columns int   // 2 if zero
	rows    int64 // 1 if zero
	codec   format.CompressionCodec
	pages   []string
}

func marshal(v any) string {
	data, err := thrift.Marshal(new(thrift.CompactProtocol), v)
	if err != nil {
		panic(err)
	}
	return string(data)
}

func withFooter(body, footer string) string {
	return "PAR1" + body + footer + string(binary.LittleEndian.AppendUint32(nil, uint32(len(footer)))) + "PAR1"
}

func (c claims) file() string {
	columns, rows, chunk := max(2, c.columns), max(1, c.rows), strings.Join(c.pages, "")
	schema := []format.SchemaElement{{Name: "root", NumChildren: thrift.New(int32(columns))}}
	group := format.RowGroup{NumRows: rows}
	for i := range columns {
		name := fmt.Sprint("c", i)
		if i < 2 {
			name = []string{"from", "to"}[i]
		}
		schema = append(schema, format.SchemaElement{Name: name, Type: thrift.New(format.ByteArray), RepetitionType: thrift.New(format.Optional)})
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: format.ColumnMetaData{
			Type: format.ByteArray, Codec: c.codec, NumValues: rows,
			DataPageOffset: int64(4 + i*len(chunk)), TotalCompressedSize: int64(len(chunk)),
		}})
	}
	footer := marshal(&format.FileMetaData{Schema: schema, NumRows: rows, RowGroups: []format.RowGroup{group}})
	return withFooter(strings.Repeat(chunk, columns), footer)
}

func dataPage(values, size int32, encoding format.Encoding, body string) string {
	return marshal(&format.PageHeader{
		Type: format.DataPage, UncompressedPageSize: size, CompressedPageSize: int32(len(body)),
		DataPageHeader: thrift.New(format.DataPageHeader{NumValues: values, Encoding: encoding, DefinitionLevelEncoding: format.RLE}),
	}) + body
}

func dictionaryPage(values int32, body string) string {
	return marshal(&format.PageHeader{
		Type: format.DictionaryPage, UncompressedPageSize: int32(len(body)), CompressedPageSize: int32(len(body)),
		DictionaryPageHeader: thrift.New(format.DictionaryPageHeader{NumValues: values}),
	}) + body
}

func varint(n uint64) string { return string(binary.AppendUvarint(nil, n)) }

func withLength(text string) string {
	return string(binary.LittleEndian.AppendUint32(nil, uint32(len(text)))) + text
}

// present returns the levels of n values that are not null.
func present(n uint64) string { return withLength(varint(n<<1) + "\x01") }

func onePage(codec format.CompressionCodec, size int32, encoding format.Encoding, body string) string {
	return claims{codec: codec, pages: []string{dataPage(1, size, encoding, body)}}.file()
}

func overflowing(codec compress.Codec) string {
	packed, _ := codec.Encode(nil, make([]byte, 1<<20))
	return onePage(codec.CompressionCodec(), 10, format.Plain, string(packed))
}

// sharedPrefixes returns a page of strings that each repeat the one before and add a byte.
func sharedPrefixes(n int32) string {
	var prefixes []int32
	for i := range n {
		prefixes = append(prefixes, i)
	}
	first, _ := parquet.DeltaBinaryPacked.EncodeInt32(nil, prefixes)
	second, _ := parquet.DeltaBinaryPacked.EncodeInt32(nil, slices.Repeat([]int32{1}, int(n)))
	return dataPage(n, 0, format.DeltaByteArray, present(uint64(n))+string(first)+string(second)+strings.Repeat("x", int(n)))
}

func TestASmallFileCannotClaimMuchMemory(t *testing.T) {
	const huge, memory = math.MaxInt32, "128 MiB plus 20 times"
	a := withLength("a")
	dictionary := dictionaryPage(1, a)
	indexes := func(n uint64) string { return present(n) + "\x01" + varint(n<<1) + "\x00" }
	deltas := present(1) + varint(128) + varint(4) + varint(huge) + "\x00"
	if got, err := read(onePage(0, 0, format.Plain, present(1)+a)); got != "a>a" {
		t.Fatalf("a file that claims nothing: %s, %v", got, err)
	}
	for name, c := range map[string]struct{ file, want string }{
		"page size":       {onePage(format.Snappy, huge, format.Plain, "x"), memory},
		"values":          {claims{pages: []string{dataPage(huge, 0, format.Plain, present(huge))}}.file(), memory},
		"dictionary":      {claims{pages: []string{dictionaryPage(huge, a)}}.file(), memory},
		"run of levels":   {onePage(0, 0, format.Plain, present(huge)+a), memory},
		"run of indexes":  {claims{pages: []string{dictionary, dataPage(1, 0, format.RLEDictionary, present(1)+"\x00"+varint(huge<<1))}}.file(), memory},
		"deltas":          {onePage(0, 0, format.DeltaLengthByteArray, deltas), memory},
		"prefix deltas":   {onePage(0, 0, format.DeltaByteArray, deltas), memory},
		"shared prefixes": {claims{rows: 60000, pages: []string{sharedPrefixes(60000)}}.file(), memory},
		"many columns":    {claims{columns: 200, rows: 1e6, pages: []string{dictionary, dataPage(1e6, 0, format.RLEDictionary, indexes(1e6))}}.file(), memory},
		"rows":            {claims{rows: 1 << 40}.file(), "rows plus 100"},
		"columns":         {claims{columns: scan.MaxColumns + 1}.file(), "16384 columns"},
		"footer list":     {withFooter("\x00", "\x29\xfc"+varint(huge)), "its footer"},
		"footer items":    {withFooter("\x00", "\x49\xfc"+varint(1e6)+strings.Repeat("\x00", 1e6+1)), memory},
		"footer nesting":  {withFooter("", strings.Repeat("\x1c", 20000)), "nested too deep"},
		"header string":   {claims{pages: []string{"\x15\x00\x4c\x5c\x18" + varint(huge)}}.file(), "a page header"},
		"snappy":          {onePage(format.Snappy, 10, format.Plain, varint(huge)+"x"), "more than its header"},
		"gzip":            {overflowing(&parquet.Gzip), "more than its header"},
		"zstd":            {overflowing(&parquet.Zstd), "more than its header"},
		"brotli":          {overflowing(&parquet.Brotli), "more than its header"},
		"damaged lz4":     {onePage(format.Lz4Raw, 10, format.Plain, "\xff\xff\xff"), "damaged"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(c.file)
		runtime.ReadMemStats(&after)
		if !errors.As(err, new(*scan.FileError)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v; want %q", name, err, c.want)
		}
		if taken := (after.TotalAlloc - before.TotalAlloc) >> 20; taken > 128 {
			t.Errorf("%s: allocated %d MiB", name, taken)
		}
	}
}

func TestParquetIsReadInEveryEncoding(t *testing.T) {
	type transfer struct {
		From   string  `parquet:"from,dict"`
		To     string  `parquet:"to,delta"`
		Time   int64   `parquet:"time,delta"`
		Amount float64 `parquet:"amount,split"`
		Label  *string `parquet:"label"`
		Tags   []int32 `parquet:"tags"`
		Flag   bool    `parquet:"flag"`
	}
	var rows []transfer
	var want []string
	for i := range 5000 {
		r := transfer{From: fmt.Sprint("a", i%7), To: fmt.Sprint("b", i), Time: int64(i * i), Amount: float64(i), Tags: make([]int32, i%3)}
		edge := fmt.Sprintf("%s>%s@%d$%d", r.From, r.To, r.Time, i)
		if i%100 > 50 {
			r.Label = &r.From
			edge += ":" + r.From
		}
		rows = append(rows, r)
		want = append(want, edge)
	}
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw} {
		for version := 1; version <= 2; version++ {
			var file bytes.Buffer
			err := parquet.Write(&file, rows, parquet.Compression(codec), parquet.DataPageVersion(version), parquet.PageBufferSize(4096), parquet.MaxRowsPerRowGroup(1500))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := read(file.String()); got != strings.Join(want, " ") {
				t.Errorf("%s, version %d: got %.100s, %v", codec, version, got, err)
			}
		}
	}
}
