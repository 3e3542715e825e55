package edgefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/unicode"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/readtest"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// read shows what a reader makes of a file: its edges, its isolated vertices, and its direction.
func read(r io.Reader, options Options) (string, error) {
	reader := NewReader(options, Stream("f", r))
	var shown []string
	touched := map[string]bool{}
	for e, err := range reader.Edges() {
		if err != nil {
			return "", err
		}
		shown, touched[e.From], touched[e.To] = append(shown, readtest.Show(e, reader.Schema().TimeUnit)), true, true
	}
	for name := range reader.Vertices() {
		if !touched[name] {
			shown = append(shown, "("+name+")")
		}
	}
	if reader.Schema().Undirected {
		shown = append(shown, "undirected")
	}
	return strings.Join(shown, " "), nil
}

func pack(text string, wrap func(io.Writer) io.WriteCloser) string {
	var packed bytes.Buffer
	w := wrap(&packed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

func gzipped(text string) string {
	return pack(text, func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
}

func zstded(text string) string {
	return pack(text, func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z })
}

func utf16(text string, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, mark).NewEncoder().String(text)
	return encoded
}

func workbookOf(sheet string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, text := range map[string]string{
		"xl/workbook.xml":            `<workbook xmlns:r="r"><sheets><sheet name="old" state="hidden" r:id="a"/><sheet name="new" r:id="b"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="b" Target="worksheets/s.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       `<sst><si><t>From</t></si><si><r><t>T</t></r><r><t>o</t></r><rPh><t>x</t></rPh></si></sst>`,
		"xl/styles.xml":              `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0 &quot;days&quot;"/></numFmts><cellXfs><xf numFmtId="164"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
		"xl/worksheets/s.xml":        sheet,
	} {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, text)
	}
	_ = archive.Close()
	return packed.String()
}

const sheet = `<worksheet><sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>Report</t></is></c></row>
<row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3" t="s"><v>1</v></c><c r="D3" t="str"><v>Date</v></c><c r="E3" t="str"><v>Amount</v></c></row>
<row r="4"><c r="B4"><v>1E3</v></c><c r="C4" t="str"><f>x</f><v>b</v></c><c r="D4" s="1"><v>45352.383333333331</v></c><c r="E4"><v>0.10000000000000001</v></c></row>
</sheetData></worksheet>`

func typedParquet() string {
	type transfer struct {
		Src    uint64  `parquet:"src"`
		Dst    float64 `parquet:"dst"`
		Tags   []int32 `parquet:"tags"`
		Time   int64   `parquet:"time,timestamp(millisecond)"`
		Amount int64   `parquet:"amount,decimal(2:18)"`
	}
	var file bytes.Buffer
	_ = parquet.Write(&file, []transfer{{1 << 63, 2, []int32{1, 2}, 1500, -1050}})
	return file.String()
}

var readable = []struct {
	name, file string
	Options
	want string
}{
	{name: "SNAP", file: "# c\n#FromNodeId\tToNodeId\n1\t2\t-1\n007\t7\t1\n", want: "1>2 007>7"},
	{name: "blanks and remarks", file: "  a   b  # why\n\nb\t c\n\"New York\" a {'weight': 1}", want: "a>b b>c New York>a"},
	{name: "line ends", file: "a b\rb c\r\nc a\n", want: "a>b b>c c>a"},
	{name: "KONECT", file: "% sym weighted\n% 2 3 3\n1 2\t5\n2 3\t6\n", want: "1>2 2>3 undirected"},
	{name: "bipartite KONECT", file: "% bip\n1 1\n", want: "L1>R1 undirected"},
	{name: "stray prose", file: "# about\n   1 (<FromNodeId> is a customer of <ToNodeId>)\n# more\n1 2\n2 1\n", want: "1>2 2>1"},
	{name: "size line", file: "3 2\n0 1\n1 2\n", want: "0>1 1>2"},
	{name: "triangle like a size line", file: "3 2\n2 1\n1 3\n", Options: Options{Header: new(bool)}, want: "3>2 2>1 1>3"},
	{name: "names with spaces", file: "New York,Los Angeles\nLos Angeles,New York\n", want: "New York>Los Angeles Los Angeles>New York"},
	{name: "untidy CSV", file: "\ufeffsep=;\nReport for March\n\n TARGET ; Source \n;\n a ;\" b;\n\"\"c\"\" \"\n", want: " b;\n\"c\" >a"},
	{name: "a name like a comment", file: "from,to\n#go,#rust\n# note\n", want: "#go>#rust"},
	{name: "repeated header", file: "from,to\na,b\nfrom,to\nb,a\n", want: "a>b b>a"},
	{name: "Gephi", file: "Source,Target,Type,Id,Weight\na,b,Undirected,0,2\n", want: "a>b$2 undirected"},
	{name: "Neo4j", file: ":START_ID(P),since:int,:END_ID(P),:TYPE\na,3,b,KNOWS\n", want: "a>b:KNOWS"},
	{name: "Gremlin", file: "~id,~from,~to,~label\n1,a,b,route\n", want: "a>b:route"},
	{name: "ethereum-etl", file: "hash,from_address,to_address,value,block_timestamp\nh,a,b,98765432109876543210,7\n",
		Options: Options{Keep: []string{"all"}}, want: "a>b@7$98765432109876543210[hash:h]"},
	{name: "columns by position", file: "x,a,b,1.25\n", Options: Options{Source: "3", Target: "2", Time: "4"}, want: "b>a@1.25"},
	{name: "columns by name", file: "Giver,Taker,When\na,b,1500\n", Options: Options{Source: "giver", Target: "Taker", Time: "when", TimeUnit: time.Millisecond}, want: "a>b@1500"},
	{name: "decimal commas", file: "from;to;amount\na;b;1.234\nb;a;-1.234.567,50 €\n", want: "a>b$1234 b>a$-1234567.50"},
	{name: "thousands", file: "from,to,amount\na,b,\"1,234\"\na,b,\"($1,234.50)\"\na,b,1'000.5\na,b,NA\n", want: "a>b$1234 a>b$-1234.50 a>b$1000.5 a>b"},
	{name: "dates", file: "from,to,date\na,b,01/02/2024\na,b,13/02/24 3:04 pm\na,b,\"Feb 3rd, 2024\"\na,b,2024-02-03T10:00:00.5+02:00\n",
		want: "a>b@2024-02-01T00:00:00Z a>b@2024-02-13T15:04:00Z a>b@2024-02-03T00:00:00Z a>b@2024-02-03T08:00:00.5Z"},
	{name: "date and time apart", file: "from,to,date,time\na,b,2024-02-03,10:30\n", want: "a>b@2024-02-03T10:30:00Z"},
	{name: "compact dates", file: "from,to,date\na,b,20240203\n", want: "a>b@2024-02-03T00:00:00Z"},
	{name: "day numbers", file: "from,to,date\na,b,45352.5\n", Options: Options{TimeFormat: "excel"}, want: "a>b@2024-03-01T12:00:00Z"},
	{name: "JSON under a comment", file: "# c\n" + `{"from":"a, b","to":"c"}`, want: "a, b>c"},
	{name: "arrows", file: "a -> b\nb -> a\n", want: "a>b b>a"},
	{name: "no size line for a graph", file: "2 1\n7 8\n", Options: Options{Like: &db.Schema{}}, want: "7>8 2>1"},
	{name: "time format", file: "from,to,time\na,b,2024|034\n", Options: Options{TimeFormat: "%Y|%j"}, want: "a>b@2024-02-03T00:00:00Z"},
	{name: "skipped rows", file: "from,to\n,a\nb,c\n", Options: Options{SkipBadRows: true}, want: "b>c"},
	{name: "Windows-1252", file: "caf\xe9,\x80\n", Options: Options{Encoding: "windows-1252"}, want: "café>€"},
	{name: "named encoding", file: "\xb1,b\n", Options: Options{Encoding: "iso-8859-2"}, want: "ą>b"},
	{name: "UTF-16", file: utf16("é,b\r\n", unicode.UseBOM), want: "é>b"},
	{name: "UTF-16 without a mark", file: utf16("a,b\r\n", unicode.IgnoreBOM), Options: Options{Encoding: "utf-16le"}, want: "a>b"},
	{name: "gzip in two members", file: gzipped("a b\n") + gzipped("b c\n"), want: "a>b b>c"},
	{name: "zstd", file: zstded("a b\n"), want: "a>b"},
	{name: "bzip2", file: "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x0a\xe4\xec\xc4\x00\x00\x01\x51\x00\x00\x10\x40\x00\x30\x00\x20\x00\x21\x9a\x68\x33\x4d\x17\x3c\x5d\xc9\x14\xe1\x42\x40\x2b\x93\xb3\x10", want: "a>b"},
	{name: "a source that is no end", file: "payer,payee,amount,source\na,b,5,web\n", want: "a>b$5"},
	{name: "ends beside a period", file: "origin,destination,start,end\na,b,1,2\n", want: "a>b"},
	{name: "a period named like ends", file: "from,to,source,target\n2024-01-01,2024-02-01,a,b\n", want: "a>b"},
	{name: "ends that go together", file: "Sender Name,Sender Account,Receiver Account\nAnn,a,b\n", want: "a>b"},
	{name: "ids before names", file: "from_name,to_name,from_id,to_id\nAnn,Ann,1,2\n", want: "1>2"},
	{name: "a title as wide as the header", file: "Exported by,Ann,2024-01-01\nfrom,to,amount\na,b,5\n", want: "a>b$5"},
	{name: "a title like a header", file: "From:,2024-01-01,To:,2024-12-31\nsender,receiver,amount,note\na,b,5,x\n", want: "a>b$5"},
	{name: "vertices named like ends", file: "a b\nstart end\nb a\n", want: "a>b start>end b>a"},
	{name: "joined files with marks", file: "\ufefffrom,to\na,b\n\ufeff\"from\",\"to\"\nb,a\n", want: "a>b b>a"},
	{name: "a header over two lines", file: "from,to,\"x\ry\"\na,b,c\n", want: "a>b"},
	{name: "undirected SNAP", file: "# Undirected graph: x.txt\n1 2\n", want: "1>2 undirected"},
	{name: "dashes", file: "a -- b\n", want: "a>b undirected"},
	{name: "day first and time apart", file: "from,to,date,time\na,b,01/02/2024,9 AM\na,b,01/02/2024,\na,b,01/02/2024,093001\n", Options: Options{TimeFormat: "dmy"},
		want: "a>b@2024-02-01T09:00:00Z a>b@2024-02-01T00:00:00Z a>b@2024-02-01T09:30:01Z"},
	{name: "a pattern over both cells", file: "from,to,date,time\na,b,01/02/2024,09:30\n", Options: Options{TimeFormat: "%d/%m/%Y %H:%M"}, want: "a>b@2024-02-01T09:30:00Z"},
	{name: "compact date and time apart", file: "from,to,Transaction Date,Transaction Time\na,b,20240203,10:30+01:00\n", want: "a>b@2024-02-03T09:30:00Z"},
	{name: "compact times", file: "from,to,time\na,b,20240131235959\n", want: "a>b@2024-01-31T23:59:59Z"},
	{name: "more dates", file: "from;to;time\na;b;Mon Jan 15 10:00:00 UTC 2024\na;b;Jan 5, 2024 3:04pm\n", want: "a>b@2024-01-15T10:00:00Z a>b@2024-01-05T15:04:00Z"},
	{name: "currencies", file: "from,to,amount\na,b,R$ 100\na,b,$-\na,b,2.5 CHF\n", want: "a>b$100 a>b$0 a>b$2.5"},
	{name: "numbers among decimal commas", file: `{"from":"a","to":"b","amount":"1,5"}` + "\n" + `{"from":"a","to":"b","amount":1.250}`, want: "a>b$1.5 a>b$1.250"},
	{name: "xlsx numbers with a decimal comma", file: workbookOf(sheet), Options: Options{Decimal: ','}, want: "1000>b@2024-03-01T09:12:00Z$0.1"},
	{name: "GML with directed edges", file: `graph [ node [ id 1 ] edge [ source 1 target 1 directed true ] ]`, want: "1>1"},
	{name: "GraphML within an edge", file: `<graphml><graph><edge source="a" target="b"><data key="weight">5</data><graph>` +
		`<edge source="c" target="d"><data key="weight">9</data></edge></graph></edge></graph></graphml>`, want: "c>d$9 a>b$5"},
	{name: "strict DOT", file: "strict graph { a -- b [weight=1]; b -- a [weight=5] }", want: "a>b$5 undirected"},
	{name: "Pajek relations", file: "*Vertices 2\n*Arcs\n2: 2 1\n1 2\n", want: "2>1:2 1>2"},
	{name: "empty", file: "", want: ""},
	{name: "JSON Lines", file: `{"source":1,"target":"b","amount":1.50,"x":[1]}` + "\n\n" + `{"source":"b","target":1,"time":3,"properties":{"p":"q"}}`, want: "1>b$1.50 b>1@3[p:q]"},
	{name: "JSON array", file: "[\n {\"from\": \"a\",\n \"to\": \"b\"}\n]", want: "a>b"},
	{name: "Matrix Market", file: "%%MatrixMarket matrix coordinate real symmetric\n% c\n3 3 1\n2 1 1e-3\n", want: "2>1$1e-3 (3) undirected"},
	{name: "Matrix Market array", file: "%%MatrixMarket matrix array integer general\n2 2\n0\n5\n0\n7\n", want: "2>1$5 2>2$7"},
	{name: "Pajek", file: "% c\n*Network n\n*Vertices 4\n1 \"a a\" 0.1 0.2\n2 b\n*Arcs\n1 2 3 c Red\n*Arcslist\n2 1 3\n*Edges\n*Partition p\n*Vertices 4\n1\n", want: "a a>b$3 b>a a$1 b>3$1 (4)"},
	{name: "Pajek matrix", file: "*Vertices 2\n*Matrix\n0 1\n0 0\n", want: "1>2$1"},
	{name: "GML", file: "Creator \"x\"\n# c\ngraph [ edge [ source 1 target 2 value 3 graphics [ w 1 ] ] node [ id 1 label \"a&amp;\" ] node[id 2] node [ id 3 ] ]", want: "a&>2$3 (3) undirected"},
	{name: "GML with equal labels", file: `graph [ directed 1 node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]`, want: "1>2"},
	{name: "GraphML", file: `<?xml version="1.0" encoding="ISO-8859-2"?><graphml><key id="w" for="edge" attr.name="weight"><default>1</default></key>
<graph edgedefault="directed"><node id="z"><graph><node id="` + "\xb1" + `"/></graph></node><edge source="a" target="b"/><edge source="b" target="a"><data key="w"> 2 </data></edge></graph></graphml>`,
		want: "a>b$1 b>a$2 (ą) (z)"},
	{name: "DOT", file: "/* { */ strict digraph g { edge [label=x]; a:p -> {b \"c\" + \"\\\"\"} -> d; a -> b; z }", want: `a>b:x a>c":x b>d:x c">d:x (z)`},
	{name: "undirected DOT", file: "graph { a -- b [weight=2] }", want: "a>b$2 undirected"},
	{name: "xlsx", file: workbookOf(sheet), want: "1000>b@2024-03-01T09:12:00Z$0.1"},
	{name: "Parquet", file: typedParquet(), want: "9223372036854775808>2@1970-01-01T00:00:01.5Z$-10.50"},
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, c := range readable {
		for _, r := range []io.Reader{strings.NewReader(c.file), iotest.OneByteReader(strings.NewReader(c.file)), strings.NewReader(gzipped(c.file))} {
			if strings.Contains(c.name, "zip") || c.name == "zstd" {
				r = strings.NewReader(c.file)
			}
			if got, err := read(r, c.Options); got != c.want || err != nil {
				t.Errorf("%s:\ngot  %q, %v\nwant %q", c.name, got, err, c.want)
			}
		}
	}
}

var unreadable = []struct {
	file string
	kind error
	says string
}{
	{"a b\nc\n", ErrBadRow, "f:2: the row has 1 of the 2 cells"},
	{"a b\nb c\nNew York Boston\n", ErrBadRow, "f:3: the row has 3 cells"},
	{"from,to\n\"a\nb\",c\n,d\n", ErrBadRow, "f:4: the row has no source"},
	{"from,to\nSmith, J,b\n", ErrBadRow, "quote a cell"},
	{"from,to\na,b\n\"c,d\ne,f\n", ErrBadFile, "f:3: a quote is never closed"},
	{"é,b\n\xe9,b\n", ErrBadFile, "Options.Encoding"},
	{"{\"a\": [\n\"\xe9\"]}", ErrBadFile, "f:2:"},
	{utf16("from,to\na,b\n", unicode.IgnoreBOM), ErrBadFile, "utf-16le"},
	{"from,to,amount\na,b,1\na,b,lots\n", ErrBadRow, "f:3: the amount \"lots\""},
	{"from,to,amount\na,b,1.5\na,b,\"1,5\"\n", ErrBadRow, "is not a number"},
	{"from,to,time\na,b,5\na,b,2024-01-01\n", ErrBadRow, "earlier times are numbers"},
	{"from,to,amount\na,b,\"1,234\"\n", ErrAmbiguous, "Options.Decimal"},
	{"from;to;amount\na;b;1.234\n", ErrAmbiguous, "Options.Decimal"},
	{"from,to,date\na,b,01/02/2024\n", ErrAmbiguous, "Options.TimeFormat to dmy"},
	{"from,to,time\na,b,1700000000000\n", ErrAmbiguous, "Options.TimeUnit"},
	{"date,reference,payee,amount\n1,x,b,4\n", ErrAmbiguous, "Options.Source and Options.Target"},
	{"from,to,date\na,b,45352.5\n", ErrAmbiguous, "Options.TimeFormat to excel"},
	{"source,target,from,to\na,b,c,d\n", ErrAmbiguous, "Options.Source and Options.Target"},
	{`{"foo":"a","bar":"b"}`, ErrAmbiguous, "Options.Source and Options.Target"},
	{`{"from":"a","to":"b"}` + "\n" + `{"from":"a","to":["b",{}]}`, ErrBadRow, "is not a name"},
	{"Report,March\nfrom,to\na,b\n", ErrAmbiguous, "Options.Header to true or false"},
	{"from,to,date\na,b,24-01-15\n", ErrAmbiguous, "%y-%m-%d"},
	{"from,to,amount\na,b,1.5 MIO\n", ErrBadRow, "is not a number"},
	{"from,to,amount,note\na,b,1,\na,b,1,500,\n", ErrBadRow, "f:3: the row has 5 cells"},
	{"left,right\n1,2\n2,1\n", ErrAmbiguous, "Options.Header to true or false"},
	{"id,alpha,beta,amount\n1,2,3,4\n", ErrAmbiguous, "Options.Source and Options.Target"},
	{"*Vertices 2\n*Arcs\n1 2\n*Edges\n1 2\n", ErrAmbiguous, "Options.Undirected"},
	{gzipped(strings.Repeat("a b\n", 99))[:20], ErrBadFile, "cut off"},
	{zstded(strings.Repeat("a b\n", 99))[:20], ErrBadFile, "cut off"},
	{typedParquet()[:99], ErrBadFile, "cut off"},
	{workbookOf(sheet[:len(sheet)-30]), ErrBadFile, "XML syntax"},
	{"\x7fELF\x02\x01\x01\x00\x00\x00 \x00", ErrBadFile, "not text"},
	{"a " + strings.Repeat("b", db.MaxNameLength+1), ErrBadRow, "longer than"},
	{strings.Repeat("a", scan.MaxRowLength+scan.BlockSize+1), ErrBadFile, "longer than 16 MiB"},
	{"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", ErrBadFile, "promises 2 entries"},
	{"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", ErrBadRow, "from 1 to 2"},
	{"%%MatrixMarket matrix coordinate pattern general\n2000000000 2000000000 0\n", ErrBadFile, "claims"},
	{"*Vertices 2000000000\n", ErrBadFile, "claims"},
	{"graph [ node [ id 1 ] edge [ source 1", ErrBadFile, "cut off"},
	{"graph [ " + strings.Repeat("a [ ", 9999), ErrBadFile, "nested"},
	{"<graphml>" + strings.Repeat("<a>", 9999), ErrBadFile, "nested"},
	{"digraph " + strings.Repeat("{", 9999), ErrBadFile, "nested"},
	{"<graphml><graph><edge source='a' target='b'/>", ErrBadFile, "XML syntax"},
	{`{"from":"a","to":"b"}` + "\n{\"from\":", ErrBadRow, "f:2: this is not one JSON object"},
}

func TestWhatCannotBeReadSaysWhereAndWhy(t *testing.T) {
	for _, c := range unreadable {
		if got, err := read(strings.NewReader(c.file), Options{}); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%.60q: got %q, %v; want %v with %q", c.file, got, err, c.kind, c.says)
		}
	}
}

func TestALaterFileIsReadAsTheFirst(t *testing.T) {
	first := NewReader(Options{Time: "booked", Keep: []string{"ref"}}, Stream("f", strings.NewReader("booked,ref,to,from,amount\n13/02/2024,r,b,a,\"1,5\"\n")))
	for _, err := range first.Edges() {
		if err != nil {
			t.Fatal(err)
		}
	}
	like := first.Schema()
	for file, want := range map[string]string{
		"01/02/2024,s,d,c,2\n":                 "c>d@2024-02-01T00:00:00Z$2[ref:s]",
		"from,to,booked\nc,d,2024-02-01\n":     "c>d@2024-02-01T00:00:00Z",
		"c d\n":                                "c>d",
		"from,to,amount\nc,d,1.200\n":          "Options.Decimal",
		"from,to,when\nc,d,2024-02-01\n":       "Options.Time to a column, or none",
		"from,to,booked\nc,d,the day before\n": "not a known form of time",
	} {
		if got, err := read(strings.NewReader(file), Options{Like: &like}); got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %q, %v; want %q", file, got, err, want)
		}
	}
}

func TestRowsAcrossBlocks(t *testing.T) {
	long := strings.Repeat("x", 3*scan.BlockSize)
	for padding := range 8 {
		file := "from,to,note\r\n" + strings.Repeat(" ", padding) + strings.Repeat("é,b,\r\n", scan.BlockSize/6) + "c,d,\"" + long + "\r\n\"\r\n,e\r\n"
		if _, err := read(strings.NewReader(file), Options{}); !strings.Contains(fmt.Sprint(err), fmt.Sprintf("f:%d: ", scan.BlockSize/6+4)) {
			t.Errorf("padding %d: %.200v", padding, err)
		}
	}
}

func TestALiveReaderDoesNotWaitForMore(t *testing.T) {
	for _, first := range []string{"a b\n", "# c\nfrom,to\r\na,b\r\n", `{"from":"a","to":"b"}` + "\n"} {
		r, w := io.Pipe()
		go func() {
			for line := range strings.Lines(first) {
				_, _ = io.WriteString(w, line)
			}
		}()
		for e, err := range NewReader(Options{Live: true}, Stream("f", r)).Edges() {
			if err != nil || e.From != "a" || e.To != "b" {
				t.Errorf("%q: %v, %v", first, e, err)
			}
			break
		}
	}
}

// FuzzReader requires that whatever a reader yields can be stored.
func FuzzReader(f *testing.F) {
	for _, c := range readable {
		f.Add(c.file)
	}
	for _, c := range unreadable {
		f.Add(c.file[:min(len(c.file), 2000)])
	}
	d, err := db.OpenMemory()
	if err != nil {
		f.Fatal(err)
	}
	defer d.Close()
	f.Fuzz(func(t *testing.T, file string) {
		reader := NewReader(Options{Keep: []string{"all"}}, Stream("f", strings.NewReader(file)))
		_, err := d.LoadFrom(t.Context(), "g", reader, &db.LoadOptions{Replace: true})
		if err != nil && !slices.ContainsFunc([]error{ErrBadRow, ErrBadFile, ErrAmbiguous, ErrBadOption}, func(kind error) bool { return errors.Is(err, kind) }) {
			t.Errorf("an error of no known kind: %v", err)
		}
	})
}
