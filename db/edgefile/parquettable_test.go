package edgefile

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/parquetfile"
)

// arrowMillisSchema is what pyarrow writes for the texts from and to, and time as a duration in milliseconds.
const arrowMillisSchema = "/////8gAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAMAAABoAAAAMAAAAAQAAAC0////AAABEhAAAAAYAAAABAAAAAAA" +
	"AAAEAAAAdGltZQAAAACk////3P///wAAAQUQAAAAFAAAAAQAAAAAAAAAAgAAAHRvAADI////EAAUAAgABgAHAAwAAAAQABAAAAAAAAEFEAAAABwAAAAEAAAAAAAAAAQAAABm" +
	"cm9tAAAAAAQABAAEAAAAAAAAAA=="

type partCell struct {
	name  string
	node  parquet.Node
	value any
}

func textPartCell(name, value string) partCell { return partCell{name, parquet.String(), value} }

func bytesPartCell(name, value string) partCell {
	return partCell{name, parquet.Leaf(parquet.ByteArrayType), []byte(value)}
}

// oneRowPart returns a Parquet file of one row.
func oneRowPart(arrowSchema string, cells ...partCell) string {
	group, values := parquet.Group{}, map[string]any{}
	for _, c := range cells {
		group[c.name], values[c.name] = c.node, c.value
	}
	var file bytes.Buffer
	w := parquet.NewWriter(&file, parquet.NewSchema("part", group))
	if arrowSchema != "" {
		w.SetKeyValueMetadata(parquetfile.ArrowSchemaKey, arrowSchema)
	}
	if err := errors.Join(w.Write(values), w.Close()); err != nil {
		panic(err)
	}
	return file.String()
}

func edgePart(from, to string, more ...partCell) string {
	return oneRowPart("", append(more, textPartCell("from", from), textPartCell("to", to))...)
}

// binaryOutcome is what reading must give: edges or an error, and at most one notice.
type binaryOutcome struct {
	edges  string
	err    error
	says   string // part of the error
	notice string
}

func (want binaryOutcome) check(t *testing.T, options Options, input Input) {
	t.Helper()
	var notices, edges []string
	options.Warn = func(notice error) { notices = append(notices, notice.Error()) }
	reader := NewReader(options, input)
	var failure error
	for e, err := range reader.Edges() {
		failure = err
		if err == nil {
			edges = append(edges, show(e, reader.Schema().TimeUnit))
		}
	}
	if got := strings.Join(edges, " "); got != want.edges {
		t.Errorf("got the edges %q, want %q", got, want.edges)
	}
	if !errors.Is(failure, want.err) || !strings.Contains(fmt.Sprint(failure), want.says) {
		t.Errorf("got the error %v, want %v with %q", failure, want.err, want.says)
	}
	if len(notices) != min(1, len(want.notice)) || !strings.Contains(strings.Join(notices, ""), want.notice) {
		t.Errorf("got the notices %q, want %q", notices, want.notice)
	}
}

func TestParquetTables(t *testing.T) {
	type files = map[string]string
	ab, ba := edgePart("a", "b"), edgePart("b", "a")
	clock := partCell{"time", parquet.Time(parquet.Microsecond), int64(3_723_500_000)}
	count := partCell{"time", parquet.Int(64), int64(1500)}
	stamp := partCell{"ts", parquet.Timestamp(parquet.Millisecond), int64(3_600_000)}
	duration := oneRowPart(arrowMillisSchema, textPartCell("from", "a"), textPartCell("to", "b"), count)
	unitless := oneRowPart("damaged", textPartCell("from", "a"), textPartCell("to", "b"), count)
	list := partCell{"to", parquet.Repeated(parquet.String()), []string{"b"}}
	party := func(name, iban string) partCell {
		return partCell{name, parquet.Group{"iban": parquet.String()}, map[string]any{"iban": iban}}
	}
	for _, c := range []struct {
		name    string
		files   files
		options Options
		want    binaryOutcome
	}{
		{name: "partitions", files: files{
			"date=2024-01-02/type=" + parquetfile.NullPartition + "/000_0": ba, "date=2024-01-01/type=A%2FB+C/p.parquet": ab,
			"_SUCCESS": "", "_metadata": ab, ".p.crc": "x",
		}, want: binaryOutcome{edges: "a>b@2024-01-01T00:00:00Z:A/B+C b>a@2024-01-02T00:00:00Z"}},
		{name: "a part's own column wins", files: files{"from=x/p.parquet": ab}, want: binaryOutcome{edges: "a>b"}},
		{name: "a finer time wins", files: files{"date=1970-01-01/p.parquet": edgePart("a", "b", stamp)},
			want: binaryOutcome{edges: "a>b@1970-01-01T01:00:00Z"}},
		{name: "columns differ", files: files{"1.parquet": ab, "2.parquet": edgePart("b", "a", textPartCell("label", "x")), "3.parquet": ab},
			want: binaryOutcome{edges: "a>b b>a:x a>b", notice: `lack the columns "label"`}},
		{name: "a bad row names its part", files: files{"1.parquet": ab, "2.parquet": edgePart("", "b")},
			want: binaryOutcome{edges: "a>b", err: ErrBadRow, says: "2.parquet:1"}},
		{name: "a cut-off part", files: files{"1.parquet": ab, "2.parquet": ""}, want: binaryOutcome{err: ErrBadFile, says: "2.parquet"}},
		{name: "Delta", files: files{"p.parquet": ab, "_delta_log/0.json": ""}, want: binaryOutcome{err: ErrBadFile, says: "Delta"}},
		{name: "Iceberg", files: files{"data/p.parquet": ab, "metadata/v1.metadata.json": ""}, want: binaryOutcome{err: ErrBadFile, says: "Iceberg"}},
		{name: "unrelated", files: files{"p.parquet": ab, "q.csv": "a,b"}, want: binaryOutcome{err: ErrBadFile, says: "q.csv"}},
		{name: "a README", files: files{"p.parquet": ab, "README.md": "x"}, want: binaryOutcome{edges: "a>b", notice: "README.md"}},
		{name: "a duration", files: files{"p.parquet": duration}, options: Options{TimeUnit: time.Second},
			want: binaryOutcome{edges: "a>b@1500", notice: "units of 1ms"}},
		{name: "durations and numbers", files: files{"1.parquet": duration, "2.parquet": edgePart("a", "b", count)},
			want: binaryOutcome{err: ErrBadFile, says: "durations"}},
		{name: "a time of day", files: files{"p.parquet": edgePart("a", "b", clock)}, want: binaryOutcome{err: ErrAmbiguous, says: "Options.Time"}},
		{name: "a chosen time of day", files: files{"p.parquet": edgePart("a", "b", clock)}, options: Options{Time: clock.name},
			want: binaryOutcome{edges: "a>b@3723.5", notice: "one day"}},
		{name: "a lost unit", files: files{"p.parquet": unitless}, want: binaryOutcome{err: ErrAmbiguous, says: "Options.TimeUnit", notice: "Arrow"}},
		{name: "a lost unit that is given", files: files{"p.parquet": unitless}, options: Options{TimeUnit: time.Millisecond},
			want: binaryOutcome{edges: "a>b@1500", notice: "Arrow"}},
		{name: "a day and an unused time of day", files: files{"date=2024-01-02/p.parquet": edgePart("a", "b", partCell{"hour", clock.node, clock.value})},
			want: binaryOutcome{err: ErrAmbiguous, says: "for the dates alone"}},
		{name: "a day and steps", files: files{"date=2024-01-02/p.parquet": edgePart("a", "b", textPartCell("step", "7"))},
			want: binaryOutcome{err: ErrAmbiguous, says: "may hold the times"}},
		{name: "a time of day and its day", files: files{"day=2024-01-02/p.parquet": edgePart("a", "b", clock)},
			want: binaryOutcome{edges: "a>b@2024-01-02T01:02:03.5Z"}},
		{name: "bytes in one end of one part", files: files{
			"1.parquet": oneRowPart("", bytesPartCell("from", "0xff"), bytesPartCell("to", "a")),
			"2.parquet": oneRowPart("", bytesPartCell("from", "a"), bytesPartCell("to", "\xff")),
		}, want: binaryOutcome{edges: "0x30786666>0x61 0x61>0xff"}},
		{name: "bytes that are text", files: files{
			"p.parquet": oneRowPart("", bytesPartCell("from", "a"), bytesPartCell("to", "b"), bytesPartCell("blob", "\xff")),
		}, want: binaryOutcome{edges: "a>b"}},
		{name: "only lists", files: files{"p.parquet": oneRowPart("", list)}, want: binaryOutcome{err: ErrBadFile, says: `"to"`}},
		{name: "a list of targets", files: files{"p.parquet": oneRowPart("", list, textPartCell("from", "a"), textPartCell("subject", "x"))},
			want: binaryOutcome{err: ErrAmbiguous, says: "Options.Target"}},
		{name: "structs", files: files{"p.parquet": oneRowPart("", party("x", "a"), party("y", "b"))},
			options: Options{Source: "y.iban", Target: "x.iban"}, want: binaryOutcome{edges: "b>a"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			root := t.TempDir()
			for name, content := range c.files {
				path := filepath.Join(root, name)
				if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
					t.Fatal(err)
				}
			}
			c.want.check(t, c.options, File(root))
		})
	}
}

func FuzzArrowSchema(f *testing.F) {
	seed, _ := base64.StdEncoding.DecodeString(arrowMillisSchema)
	f.Add(seed)
	f.Fuzz(func(_ *testing.T, schema []byte) {
		parquetfile.ArrowDurations(base64.StdEncoding.EncodeToString(schema))
	})
}

// workbookBehindChart returns a workbook of a chart, an empty sheet and a sheet with a header and some rows.
func workbookBehindChart(rows ...string) string {
	header := `<c t="str"><v>from</v></c><c t="str"><v>to</v></c><c t="str"><v>amount</v></c><c t="str"><v>note</v></c>`
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook><sheet name="chart" id="a"/><sheet name="blank" id="b"/><sheet name="data" id="c"/><calcPr fullCalcOnLoad="1"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<r><Relationship Id="a" Type="x/chartsheet" Target="a.xml"/>` +
			`<Relationship Id="b" Target="b.xml"/><Relationship Id="c" Target="c.xml"/></r>`,
		"xl/b.xml": `<worksheet><row><c r="A1"/></row></worksheet>`,
		"xl/c.xml": `<worksheet><row>` + header + `</row><row>` + strings.Join(rows, "</row><row>") + `</row></worksheet>`,
	} {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, text)
	}
	_ = archive.Close()
	return packed.String()
}

func TestSheetsAndFlawedCells(t *testing.T) {
	const (
		one, ends = `<c><v>1</v></c>`, `<c><v>1</v></c><c><v>2</v></c>`
		formula   = `<c><f>1+1</f><v/></c>`
		missing   = `<c t="e"><f>x</f><v>#N/A</v></c>`
	)
	for _, c := range []struct {
		name, sheet string
		rows        []string
		want        binaryOutcome
	}{
		{name: "a chart and an empty sheet first", rows: []string{ends + one}, want: binaryOutcome{edges: "1>2$1"}},
		{name: "a chart by name", sheet: "chart", want: binaryOutcome{err: ErrBadOption, says: "is a chart"}},
		{name: "formulas as ends", rows: []string{formula + formula}, want: binaryOutcome{err: ErrBadRow, says: "cell A2 has a formula"}},
		{name: "an error as an end", rows: []string{one + missing}, want: binaryOutcome{err: ErrBadRow, says: `cell B2 has the error "#N/A"`}},
		{name: "rows of errors", rows: []string{ends + one, missing, missing}, want: binaryOutcome{edges: "1>2$1", notice: "cell A3"}},
		{name: "an unused formula", rows: []string{ends + one + formula}, want: binaryOutcome{edges: "1>2$1"}},
		{name: "a formula of empty text", rows: []string{ends + one, `<c t="str"><f>""</f><v/></c>`}, want: binaryOutcome{edges: "1>2$1"}},
		{name: "zeros in place of results", rows: []string{ends + `<c><f>1+1</f><v>0</v></c>`}, want: binaryOutcome{edges: "1>2$0", err: ErrBadFile, says: "cell C2"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.want.check(t, Options{Sheet: c.sheet}, Stream("f", strings.NewReader(workbookBehindChart(c.rows...))))
		})
	}
}

func FuzzSheetRows(f *testing.F) {
	f.Add(`<c r="B2" t="e"><v>#REF!</v></c><c><f>1</f></c></row><row r="9"><c><v>1</v></c><c><f/><v>0</v></c>`)
	f.Fuzz(func(_ *testing.T, rows string) {
		_, _ = read(strings.NewReader(workbookBehindChart(rows)), Options{SkipBadRows: true})
	})
}
