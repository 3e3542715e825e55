package edgefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/readtest"
)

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
			edges = append(edges, readtest.Show(e, reader.Schema().TimeUnit))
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
