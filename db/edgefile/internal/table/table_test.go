package table_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/delimited"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/readtest"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// gather returns the edges that a format's reader makes a file yield, and then the vertices that it declares.
func gather(options scan.Settings, readFormat func(*table.File) error) (string, error) {
	var shown []string
	graph := table.NewGathering(options, nil)
	f := graph.NewFile("f", func(e db.Edge, _ error) bool {
		shown = append(shown, readtest.Show(e, graph.Known.TimeUnit))
		return true
	})
	if err := graph.GatherDefinitions(); err != nil {
		return "", err
	}
	if err := readFormat(f); err != nil {
		return "", err
	}
	if err := f.Finish(); err != nil {
		return "", err
	}
	for _, name := range graph.Declared {
		shown = append(shown, "("+name+")")
	}
	return strings.Join(shown, " "), nil
}

// read takes its rows from delimited text, which is the shortest way to write them.
func read(text string, options scan.Settings) (string, error) {
	return gather(options, func(f *table.File) error {
		return delimited.Read(f, &scan.LineReader{Input: &f.Input, Source: strings.NewReader(text)})
	})
}

// noticedCase is a table with its edges or its kind of error, and a part of what is said about it.
// If says is empty, nothing may be said.
type noticedCase struct {
	file string
	scan.Settings
	want, says string
	kind       error
}

func checkNoticedCases(t *testing.T, cases []noticedCase) {
	t.Helper()
	for _, c := range cases {
		said := ""
		c.Notice = func(notice error) { said += notice.Error() + "\n" }
		got, err := read(c.file, c.Settings)
		if err != nil {
			said += err.Error()
		}
		if got != c.want || !errors.Is(err, c.kind) || !strings.Contains(said, c.says) || (c.says == "" && said != "") {
			t.Errorf("%.200q:\ngot  %q, %q\nwant %q, %q", c.file, got, said, c.want, c.says)
		}
	}
}

// A reader may leave empty the cells that a table does not use, and a typed number ignores the decimal mark.
func TestUnusedColumnsChangeNoEdge(t *testing.T) {
	header := []string{"note", "to", "from", "amount", "fee", "city"}
	options := scan.Settings{Decimal: ',', Keep: []string{"city"}, Define: []string{"twice=fee*2"}}
	var unused []string
	got, err := gather(options, func(f *table.File) error {
		row := scan.Row{Line: 1, Cells: []string{"x", "b", "a", "1.250", "3", "Rome"}, Kinds: []scan.CellKind{3: scan.NumberCell}}
		rows, err := f.TableWith(header, []scan.Row{row})
		if err != nil {
			return err
		}
		sparse := row
		sparse.Cells = slices.Clone(row.Cells)
		for at, name := range header {
			if !rows.Uses(at) {
				unused, sparse.Cells[at] = append(unused, name), ""
			}
		}
		return errors.Join(rows.Emit(row), rows.Emit(sparse))
	})
	const edge = "a>b$1.250[city:Rome twice:6]"
	if got != edge+" "+edge || err != nil || !slices.Equal(unused, []string{"note"}) {
		t.Errorf("got %q, %v, without %q", got, err, unused)
	}
}

func TestATableStopsWhenNoMoreEdgesAreWanted(t *testing.T) {
	f := table.NewGathering(scan.Settings{}, nil).NewFile("f", func(db.Edge, error) bool { return false })
	rows, err := f.TableWith([]string{"from", "to"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := rows.Emit(scan.Row{Line: 7, Cells: []string{"a", "b"}}); !errors.Is(err, scan.ErrStopped) || f.Line != 7 {
		t.Errorf("got %v on line %d", err, f.Line)
	}
}

func TestAmountsAreLearntFromTheirColumn(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: "from;to;amount\na;b;1.234\nb;a;2,5\n", want: "a>b$1234 b>a$2.5"},
		{file: "from;to;amount\na;b;1.234\n", Settings: scan.Settings{SkipBadRows: true}, kind: scan.ErrAmbiguous, says: "Options.Decimal"},
		{file: "from,to,amount\na,b,--5\n", kind: scan.ErrBadRow, says: "f:2: the amount"},
	})
}
