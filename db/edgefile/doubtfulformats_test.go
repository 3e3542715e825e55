package edgefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
)

// twoSheets returns a workbook with the sheets one and two. Spaces separate rows, and commas cells.
func twoSheets(one, two string) string {
	const open, shut = `<c t="str"><v>`, `</v></c>`
	cells := strings.NewReplacer(",", shut+open, " ", shut+"</row><row>"+open)
	sheet := func(rows string) string {
		return "<worksheet><row>" + open + cells.Replace(rows) + shut + "</row></worksheet>"
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, text := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheet name="one" id="a"/><sheet name="two" id="b"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<r><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="b.xml"/></r>`,
		"xl/a.xml":                   sheet(one),
		"xl/b.xml":                   sheet(two),
	} {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, text)
	}
	_ = archive.Close()
	return packed.String()
}

func TestDoubtfulFormatsStopUntilSettled(t *testing.T) {
	const shuffled = `{"nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 0, "target": 1}]}`
	months := twoSheets("from,to a,b", "February To,From,note a,b,x")
	byPlace := Options{Source: "1", Target: "2"}
	for _, c := range []struct {
		textCase
		err error
	}{
		{textCase{file: months, says: "Options.Sheet"}, ErrAmbiguous},
		{textCase{file: months, Options: Options{Sheet: "one"}, want: "a>b"}, nil},
		{textCase{file: twoSheets("from,to a,b", "id,city a,Rome"), want: "a>b", says: "only the first sheet"}, nil},
		{textCase{file: twoSheets("from,to a,b", "from,to"), want: "a>b", says: "only the first sheet"}, nil},
		{textCase{file: twoSheets("a,b b,a", "b,c c,a"), says: "Options.Sheet"}, ErrAmbiguous},
		{textCase{file: shuffled, says: "Options.Source"}, ErrAmbiguous},
		{textCase{file: shuffled, Options: Options{Source: "id"}, want: "0>1"}, nil},
		{textCase{file: shuffled, Options: Options{Source: "position"}, want: "1>0"}, nil},
		{textCase{file: "a: b, c\nb: a c\n", says: "one name or several"}, ErrAmbiguous},
		{textCase{file: "a: b, c\nb: a c\n", Options: Options{Format: "adjacency", Delimiter: ','}, want: "a>b a>c b>a c"}, nil},
		{textCase{file: "a: b, c\nb: a c\n", Options: Options{Format: "adjacency", Delimiter: ' '}, want: "a>b a>c b>a b>c"}, nil},
		{textCase{file: "digraph { a -> b } digraph { b -> a }", want: "a>b b>a", says: "read as one"}, nil},
		{textCase{file: `digraph summary { a -> "b (old)"; b -> a }`, want: "a>b (old) b>a"}, nil},
		{textCase{file: "a -> b 5\nb -> c d\nc d -> a\n", says: "may be one name"}, ErrAmbiguous},
		{textCase{file: "source->target\ntarget->source\n", says: "Options.Header"}, ErrAmbiguous},
		{textCase{file: "source->target\ntarget->source\n", Options: Options{Format: "arrows", Header: new(bool)}, want: "source>target target>source"}, nil},
		{textCase{file: "source->target\na->b\n", want: "a>b", says: "as a header"}, nil},
		{textCase{file: "a b -> c\nN/A -> a b\n", says: "empty cell"}, ErrBadRow},
		{textCase{name: ".tgf", file: "1 a\n2 b\n", says: "cut off"}, ErrBadFile},
		{textCase{name: ".tgf", file: "1\n2\n#\n", want: "(1) (2)"}, nil},
		{textCase{file: "0 1 0\n0 0 1\n1 0 0\n", says: "Options.Format"}, ErrAmbiguous},
		{textCase{file: "0 1 0\n0 0 1\n1 0 0\n", Options: byPlace, want: "0>1 0>0 1>0"}, nil},
		{textCase{file: "[[1,1,0],[0,1,1],[1,1,1]]", says: "Options.Source"}, ErrAmbiguous},
		{textCase{file: "[[1,1,0],[0,1,1],[1,1,1]]", Options: byPlace, want: "1>1 0>1 1>1"}, nil},
		{textCase{file: "[[1,2,5],[2,3,5],[3,1,5]]", want: "1>2 2>3 3>1", says: "read as edges"}, nil},
	} {
		shown, said, err := c.readAll()
		if !errors.Is(err, c.err) || shown != c.want || !strings.Contains(said, c.says) {
			t.Errorf("%.50q: read %q and said %q, want %q, %q and the error %v", c.file, shown, said, c.want, c.says, c.err)
		}
	}
}
