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

func TestRowsThatAreNoEdges(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: "from,to\na,b\nc,\nd,\n", want: "a>b (c) (d)", says: "f:3: 2 rows have no target"},
		{file: "from,to\nc,\na,b\n", Options: Options{Live: true}, want: "a>b (c)", says: "f:2: to is empty"},
		{file: "from,to\nc,\n", Options: Options{RequireTime: true, Time: None}, kind: ErrBadRow, says: "no target"},
		{file: "a,b,c\nx,y,\n", Options: Options{Source: "a", Target: "b+c"}, kind: ErrBadRow, says: "no target"},
		{file: `{"from":"a","to":null}` + "\n" + `{"from":"b","to":"c"}`, want: "b>c (a)", says: "f:1: 1 row"},
		{file: "1 2\n2 1\n-1 -1\n\n", want: "1>2 2>1", says: "f:3: left out the last row"},
		{file: "1 2\n2 1\n-1\n", want: "1>2 2>1", says: "marks the end"},
		{file: "a -> b\nEND\n", want: "a>b", says: "marks the end"},
		{file: "3 3\n1 2\n2 3\n3 1\n0 0\n", want: "1>2 2>3 3>1", says: "marks the end"},
		{file: "1 2\n2 1\n0 0\n", want: "1>2 2>1 0>0"},
		{file: "5 0\n-1 -1\n2 1\n", want: "5>0 -1>-1 2>1"},
		{file: "-1 2\n-1 -1\n", want: "-1>2 -1>-1"},
		{file: "1 2\n-1 -1\n", Options: Options{Header: new(bool)}, want: "1>2 -1>-1"},
		{file: "1 2\n-1 -1\n", Options: Options{Live: true}, want: "1>2 -1>-1"},
		{file: "a b\nEND\nb a\n", kind: ErrBadRow, says: "f:2:"},
		{file: "from,to\n,a\n,b\n", Options: Options{SkipBadRows: true}, kind: ErrBadFile, says: "no row can be read"},
		{file: "*Vertices 2\n*Arcs\n1 3\n", Options: Options{SkipBadRows: true}, kind: ErrBadFile, says: "no row can be read"},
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

func TestHeadersOfFramesAndPairs(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: ",0,1\n0,10,20\n1,20,30\n2,30,10\n", want: "10>20 20>30 30>10", says: "numbers of the rows"},
		{file: `"","V1","V2"` + "\n1,a,b\n2,b,c\n3,c,a\n", want: "a>b b>c c>a", says: `from "V1" to "V2"`},
		{file: "0,1\na,b\nb,a\n", want: "0>1 a>b b>a", says: "Options.Header"},
		{file: "txId1,txId2\n5,6\n", want: "5>6"},
		{file: "score,Gene B,Gene A\n5,x,y\n", want: "y>x", says: `from "Gene A" to "Gene B"`},
		{file: "n1,n2\nn2,n3\nn3,n1\n", want: "n1>n2 n2>n3 n3>n1"},
		{file: "x1,x2,y1,y2\n1,2,3,4\n", kind: ErrAmbiguous, says: "Options.Header"},
		{file: "fromId|toId|createTime\n1|2|2020-03-01 10:00:00.120\n", want: "1>2@2020-03-01T10:00:00.12Z"},
		{file: "fromId|toId|createTime\n1|2|1583056800120\n", want: "1>2"},
	})
}

func TestBrokenAmountsAreRefused(t *testing.T) {
	for _, amount := range []string{"--5", "5)", "(5", ")5(", "+-5", "-5-", "(-5)", "((5))", "$$5", "$5€", "1,,234.5", ",1,234.5", "1,234,.5", "$--"} {
		checkNoticedCases(t, []noticedCase{{file: "from,to,amount\na,b,1.5\na,b,\"" + amount + "\"\n", kind: ErrBadRow, says: "is not a number"}})
	}
	checkNoticedCases(t, []noticedCase{{file: "from,to,amount\na,b,5-\na,b,$(5)\na,b,-$5\na,b,(5) EUR\nb,a,1\u202f000\n", want: "a>b$-5 a>b$-5 a>b$-5 a>b$-5 b>a$1000"}})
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
