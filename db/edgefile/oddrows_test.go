package edgefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// noticedCase is a file with its edges or its kind of error, and a part of what is said about it.
// If says is empty, nothing may be said.
type noticedCase struct {
	file string
	Options
	want, says string
	kind       error
}

func checkNoticedCases(t *testing.T, cases []noticedCase) {
	t.Helper()
	for _, c := range cases {
		said := ""
		c.Warn = func(notice error) { said += notice.Error() + "\n" }
		got, err := read(strings.NewReader(c.file), c.Options)
		if err != nil {
			said += err.Error()
		}
		if got != c.want || !errors.Is(err, c.kind) || !strings.Contains(said, c.says) || (c.says == "" && said != "") {
			t.Errorf("%.200q:\ngot  %q, %q\nwant %q, %q", c.file, got, said, c.want, c.says)
		}
	}
}

func TestOddRowsOfGraphFormats(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: `{"from":"a","to":null}` + "\n" + `{"from":"b","to":"c"}`, want: "b>c (a)", says: "f:1: 1 row"},
		{file: "*Vertices 2\n*Arcs\n1 3\n", Options: Options{SkipBadRows: true}, kind: ErrBadFile, says: "no row can be read"},
		{file: "digraph { a -> NULL -> a }", want: "a>NULL NULL>a"},
	})
}

func TestRowsThatAreNoEdgesInChunks(t *testing.T) {
	for _, odd := range []string{"v,", "-1,-1", "END"} {
		for _, every := range []int{2, 7, 450} {
			text := "from,to\n"
			for i := 1; i < 1000; i++ {
				text += fmt.Sprintf("%d,x\n", i)
				if i%every == 0 && i > 100 {
					text += odd + "\n"
				}
			}
			text += odd + "\n"
			want := transcript(Options{SkipBadRows: true}, strings.NewReader(text), 100, 0, -1)
			got := transcript(Options{SkipBadRows: true}, strings.NewReader(text), 100, 4, -1)
			if !slices.Equal(got, want) {
				t.Errorf("%q after every %d rows is read otherwise in chunks", odd, every)
			}
		}
	}
}

func TestDialectsOfGraphFormats(t *testing.T) {
	list := strings.Repeat("a,", 2000) + "a"
	checkNoticedCases(t, []noticedCase{
		{file: "*Vertices 5 2\n*Matrix\n1 0 2\n0 3 0\n", want: "1>3$1 1>5$2 2>4$3 undirected"},
		{file: "*Vertices 3 1\n*Edgeslist\n1 2 3\n", want: "1>2 1>3 undirected"},
		{file: "*Vertices 3 1\n*Matrix\n1\n", kind: ErrBadFile, says: "need 2"},
		{file: "%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n1 2 3\n", want: "1>2$3"},
		{file: "digraph { a, b -> c, d:p [label=x, weight=2]; e, f [shape=box] }", want: "a>c$2:x a>d$2:x b>c$2:x b>d$2:x (e) (f)"},
		{file: "graph { label=<x, &#35; <b>y</b>>; \"a,\" -- {b, c} }", want: "a,>b a,>c undirected"},
		{file: "digraph { subgraph s { edge [label=x] } a -> b; subgraph s { b -> c } { c -> d } }", want: "a>b b>c:x c>d"},
		{file: "digraph \"s.jar\" {\n\"p\" -> \"q (s.jar)\";\n\"q\" -> \"r (JDK internal API (java.base))\";\n}", want: "p>q q>r", says: "jdeps"},
		{file: `digraph { p -> "q (old)" }`, want: "p>q (old)"},
		{file: "digraph {" + list + " -> " + list + "}", kind: ErrBadFile, says: "over a million"},
	})
}
