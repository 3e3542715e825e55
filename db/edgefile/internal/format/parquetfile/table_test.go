package parquetfile

import (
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

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/readtest"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// gather returns the edges that read yields, and its notices.
func gather(options scan.Settings, read func(*table.File) error) (edges string, notices []string, err error) {
	var shown []string
	options.Notice = func(notice error) { notices = append(notices, notice.Error()) }
	graph := table.NewGathering(options, nil)
	f := graph.NewFile("f", func(e db.Edge, _ error) bool {
		shown = append(shown, readtest.Show(e, graph.Known.TimeUnit))
		return true
	})
	f.Summary.Format = "parquet"
	if err = read(f); err == nil {
		err = f.Finish()
	}
	return strings.Join(shown, " "), notices, err
}

func read(file string) (string, error) {
	edges, _, err := gather(scan.Settings{}, func(f *table.File) error { return Read(f, strings.NewReader(file), int64(len(file))) })
	return edges, err
}

// outcome is what reading must give: edges or an error, and at most one notice.
type outcome struct {
	edges  string
	err    error
	says   string // part of the error
	notice string
}

// check reads a file or a folder.
func (want outcome) check(t *testing.T, options scan.Settings, path string) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	edges, notices, err := gather(options, func(f *table.File) error {
		if folder, ok := AsFolder(file); ok {
			return ReadFolder(f, folder)
		}
		return f.WithRandomAccess(file, file, func(r io.ReaderAt, size int64) error { return Read(f, r, size) })
	})
	if edges != want.edges || !errors.Is(err, want.err) || !strings.Contains(fmt.Sprint(err), want.says) ||
		len(notices) != min(1, len(want.notice)) || !strings.Contains(strings.Join(notices, ""), want.notice) {
		t.Errorf("got %q, %v and the notices %q; want %+v", edges, err, notices, want)
	}
}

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
		w.SetKeyValueMetadata(arrowSchemaKey, arrowSchema)
	}
	if err := errors.Join(w.Write(values), w.Close()); err != nil {
		panic(err)
	}
	return file.String()
}

func edgePart(from, to string, more ...partCell) string {
	return oneRowPart("", append(more, textPartCell("from", from), textPartCell("to", to))...)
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
		options scan.Settings
		want    outcome
	}{
		{name: "partitions", files: files{
			"date=2024-01-02/type=" + nullPartition + "/000_0": ba, "date=2024-01-01/type=A%2FB+C/p.parquet": ab,
			"_SUCCESS": "", "_metadata": ab, ".p.crc": "x",
		}, want: outcome{edges: "a>b@2024-01-01T00:00:00Z:A/B+C b>a@2024-01-02T00:00:00Z"}},
		{name: "a part's own column wins", files: files{"from=x/p.parquet": ab}, want: outcome{edges: "a>b"}},
		{name: "a finer time wins", files: files{"date=1970-01-01/p.parquet": edgePart("a", "b", stamp)},
			want: outcome{edges: "a>b@1970-01-01T01:00:00Z"}},
		{name: "columns differ", files: files{"1.parquet": ab, "2.parquet": edgePart("b", "a", textPartCell("label", "x")), "3.parquet": ab},
			want: outcome{edges: "a>b b>a:x a>b", notice: `lack the columns "label"`}},
		{name: "a bad row names its part", files: files{"1.parquet": ab, "2.parquet": edgePart("", "b")},
			want: outcome{edges: "a>b", err: scan.ErrBadRow, says: "2.parquet:1"}},
		{name: "a cut-off part", files: files{"1.parquet": ab, "2.parquet": ""}, want: outcome{err: scan.ErrBadFile, says: "2.parquet"}},
		{name: "Delta", files: files{"p.parquet": ab, "_delta_log/0.json": ""}, want: outcome{err: scan.ErrBadFile, says: "Delta"}},
		{name: "Iceberg", files: files{"data/p.parquet": ab, "metadata/v1.metadata.json": ""}, want: outcome{err: scan.ErrBadFile, says: "Iceberg"}},
		{name: "unrelated", files: files{"p.parquet": ab, "q.csv": "a,b"}, want: outcome{err: scan.ErrBadFile, says: "q.csv"}},
		{name: "a README", files: files{"p.parquet": ab, "README.md": "x"}, want: outcome{edges: "a>b", notice: "README.md"}},
		{name: "a duration", files: files{"p.parquet": duration}, options: scan.Settings{TimeUnit: time.Second},
			want: outcome{edges: "a>b@1500", notice: "units of 1ms"}},
		{name: "durations and numbers", files: files{"1.parquet": duration, "2.parquet": edgePart("a", "b", count)},
			want: outcome{err: scan.ErrBadFile, says: "durations"}},
		{name: "a time of day", files: files{"p.parquet": edgePart("a", "b", clock)}, want: outcome{err: scan.ErrAmbiguous, says: "Options.Time"}},
		{name: "a chosen time of day", files: files{"p.parquet": edgePart("a", "b", clock)}, options: scan.Settings{Time: clock.name},
			want: outcome{edges: "a>b@3723.5", notice: "one day"}},
		{name: "a lost unit", files: files{"p.parquet": unitless}, want: outcome{err: scan.ErrAmbiguous, says: "Options.TimeUnit", notice: "Arrow"}},
		{name: "a lost unit that is given", files: files{"p.parquet": unitless}, options: scan.Settings{TimeUnit: time.Millisecond},
			want: outcome{edges: "a>b@1500", notice: "Arrow"}},
		{name: "a day and an unused time of day", files: files{"date=2024-01-02/p.parquet": edgePart("a", "b", partCell{"hour", clock.node, clock.value})},
			want: outcome{err: scan.ErrAmbiguous, says: "for the dates alone"}},
		{name: "a day and steps", files: files{"date=2024-01-02/p.parquet": edgePart("a", "b", textPartCell("step", "7"))},
			want: outcome{err: scan.ErrAmbiguous, says: "may hold the times"}},
		{name: "a time of day and its day", files: files{"day=2024-01-02/p.parquet": edgePart("a", "b", clock)},
			want: outcome{edges: "a>b@2024-01-02T01:02:03.5Z"}},
		{name: "bytes in one end of one part", files: files{
			"1.parquet": oneRowPart("", bytesPartCell("from", "0xff"), bytesPartCell("to", "a")),
			"2.parquet": oneRowPart("", bytesPartCell("from", "a"), bytesPartCell("to", "\xff")),
		}, want: outcome{edges: "0x30786666>0x61 0x61>0xff"}},
		{name: "bytes that are text", files: files{
			"p.parquet": oneRowPart("", bytesPartCell("from", "a"), bytesPartCell("to", "b"), bytesPartCell("blob", "\xff")),
		}, want: outcome{edges: "a>b"}},
		{name: "only lists", files: files{"p.parquet": oneRowPart("", list)}, want: outcome{err: scan.ErrBadFile, says: `"to"`}},
		{name: "a list of targets", files: files{"p.parquet": oneRowPart("", list, textPartCell("from", "a"), textPartCell("subject", "x"))},
			want: outcome{err: scan.ErrAmbiguous, says: "Options.Target"}},
		{name: "structs", files: files{"p.parquet": oneRowPart("", party("x", "a"), party("y", "b"))},
			options: scan.Settings{Source: "y.iban", Target: "x.iban"}, want: outcome{edges: "b>a"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			root := t.TempDir()
			for name, content := range c.files {
				path := filepath.Join(root, name)
				if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
					t.Fatal(err)
				}
			}
			c.want.check(t, c.options, root)
		})
	}
}

func FuzzArrowSchema(f *testing.F) {
	seed, _ := base64.StdEncoding.DecodeString(arrowMillisSchema)
	f.Add(seed)
	f.Fuzz(func(_ *testing.T, schema []byte) {
		arrowDurations(base64.StdEncoding.EncodeToString(schema))
	})
}

func TestDoubtfulFolderIsReadByItsFiles(t *testing.T) {
	for marker, says := range map[string]string{"_delta_log": "Delta", "k=v/_temporary": "still be writing", "k=v/_spark_metadata": "still be writing"} {
		root := t.TempDir()
		folder := filepath.Join(root, "k=v")
		part := filepath.Join(folder, "p.parquet")
		err := errors.Join(os.Mkdir(folder, 0o700), os.Mkdir(filepath.Join(root, marker), 0o700), os.WriteFile(part, []byte(edgePart("a", "b")), 0o600))
		if err != nil {
			t.Fatal(err)
		}
		outcome{err: scan.ErrBadFile, says: says}.check(t, scan.Settings{}, folder)
		outcome{edges: "a>b"}.check(t, scan.Settings{}, part)
	}
}
