package edgefile

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/readtest"
)

// textCase is a file, what it reads as, and what its notices or its error must say. If says is empty, they must say nothing.
type textCase struct {
	name, file string
	Options
	want, says string
}

func (c textCase) readAll() (shown, said string, err error) {
	c.Warn = func(notice error) { said += notice.Error() + "\n" }
	reader := NewReader(c.Options, Stream("f"+c.name, strings.NewReader(c.file)))
	var parts []string
	touched := map[string]bool{}
	for e, err := range reader.Edges() {
		if err != nil {
			return "", said + err.Error(), err
		}
		parts = append(parts, readtest.Show(e, reader.Schema().TimeUnit))
		touched[e.From], touched[e.To] = true, true
	}
	for name := range reader.Vertices() {
		if !touched[name] {
			parts = append(parts, "("+name+")")
		}
		touched[name] = true
	}
	if reader.Schema().Undirected {
		parts = append(parts, "undirected")
	}
	return strings.Join(parts, " "), said, nil
}

var textCases = map[string][]textCase{
	"sif": {
		{name: ".sif", file: "a pp b c\nb pd a\nz\n", want: "a>b:pp a>c:pp b>a:pd (z)"},
		{name: ".SIF", file: "lone one\nheat shock\tbinds to\tp 53\t\n", want: "heat shock>p 53:binds to (lone one)"},
		{name: ".sif", file: "source\tinteraction\ttarget\na\t1\tb\n", want: "a>b:1", says: "header"},
		{name: ".sif", file: "a\tpp\tb\nb pp a\n", want: "a>b:pp (b pp a)", says: "Options.Delimiter"},
		{name: ".sif", file: "a pp b\n", Options: Options{Source: "1", Target: "3"}, want: "a>b"},
		{name: ".sif", file: "a b\n", says: "f.sif:1: a line of SIF"},
	},
	"mermaid": {
		{file: "%% x\nflowchart LR\n a[A b] --> b -->|l| c(C) & d\n z\n", want: "a>b b>c:l b>d:l (z)"},
		{file: "graph TD;a-->b;b-.->c;c==>a-1;a-1---->d.e", want: "a>b b>c c>a-1 a-1>d.e"},
		{file: "graph TD\na -- one-two --> b -. 2 .-> c == \"x==y\" ==> d--yes-->e", want: "a>b:one-two b>c:2 c>d:x==y d>e:yes"},
		{file: "graph TD\na <--> b o--o c --x d ~~~ e", want: "a>b b>a b>c c>b c>d (e)"},
		{file: "graph TD\na --- b -.- c", want: "a>b b>c undirected"},
		{file: "graph TD\na --- b --> c", want: "b>c (a)", says: "f:2: left out the links without a head"},
		{file: "graph LR\na([x]) --> b[[x]] --> c[(x)] --> d((x)) --> e>x] --> f{x} --> g{{x}} --> h[/x\\] --> i(((x))):::k --> j[\"] --> ;\"]", want: "a>b b>c c>d d>e e>f f>g g>h h>i i>j"},
		{file: "flowchart LR\na@{ shape: rect, label: \"}\" } e1@--> b\ne1@{ animate: true }\n", want: "a>b"},
		{file: "---\ntitle: a --> z\n---\n%%{init: {\n'a': 1}}%%\nflowchart TB\nsubgraph s [\"T\"]\ndirection LR\nclassy --> endpoint\nend\nstyle a fill:#f9f;classDef k a:b;\nclick a \"u;v\"\nendpoint\n --> classy %% r\n", want: "classy>endpoint endpoint>classy"},
		{file: "# T\r\nSome text.\r\n```mermaid\r\npie\r\n```\r\n```mermaid\r\ngraph LR\r\na --> b\r\n```\r\nx --> y\r\n", want: "a>b"},
		{file: "graph LR\nsubgraph s\na\nend\nb --> s", want: "b>s (a)", says: "subgraph \"s\""},
		{file: "```mermaid\ngraph LR\na-->b\n```\n```mermaid\ngraph LR\n```\n", says: "second flowchart"},
		{file: "graph LR\na --> b\nb -> c\n", says: "f:3: not a valid"},
		{file: "graph LR\na[x --> b\nb[y] --> c\n", says: "f:2: a node's ["},
		{name: ".mmd", file: "sequenceDiagram\na->>b: x\n", says: "no flowchart"},
		{file: "graph LR\nLR graph\n", want: "graph>LR LR>graph"},
	},
	"adjacency": {
		{name: ".adjlist", file: "# GMT\na b c # r\nb a\nz\n", want: "a>b a>c b>a (z)"},
		{file: "a;b;c\nb;a\n", Options: Options{Format: "adjacency"}, want: "a>b a>c b>a"},
		{file: "a: b \\\r\n  c | d\r\nb: a\r\nz:\r\ny\r\n", want: "a>b a>c a>d b>a (z) (y)"},
		{file: "a: ['b', 'c d']\nb: []\nc d: [a]\n", want: "a>b a>c d c d>a"},
		{file: "New York: Los Angeles\nLos Angeles: New York\n", want: "New York>Los Angeles Los Angeles>New York"},
		{file: "a:\n  - b\n  - c\nb:\n  - a\n", want: "a>b a>c b>a"},
		{file: "CC = gcc\n.PHONY: a\na: b\n\techo x: y, z\nb: c d\n", want: "a>b b>c b>d", says: "Makefile"},
		{file: "a b: c\nc: a\n", want: "a>c b>c c>a", says: "each word"},
		{file: "a: {'b': 1}\n", says: "not a list of names"},
		{file: "fe80:: fe81::\nx:1 y:2\n", want: "fe80::>fe81:: x:1>y:2"},
		{file: "a,b,re: x\nb,a,re: y\n", want: "a>b b>a"},
	},
	"matrix": {
		{file: ",a,b,z\na,0,2,\nb,1.5,0.0,NA\nz,,,\n", want: "a>b$2 b>a$1.5 (z)"},
		{file: "\"b\" \"a\"\n\"a\" 3 0\n\"b\" 0 4\n", want: "a>b$3 b>a$4"},
		{file: "\ta\tb\na\tFALSE\tTRUE\nb\tFALSE\tFALSE\n", want: "a>b$1"},
		{file: "id;a;b\na;0,0;1,5\nb;2;0\n", want: "a>b$1.5 b>a$2"},
		{file: ",0,1,2\n0,0,5,0\n1,0,0,6\n2,7,0,0\n", want: "0>1$5 1>2$6 2>0$7"},
		{file: ",a,b\na,0,1\nb,1,0\n", want: "a>b$1 b>a$1", says: "symmetric"},
		{file: ",a,b\na,0,1\nb,1,0\n", Options: Options{Undirected: true}, want: "a>b$1 undirected"},
		{file: ",2,\n,,\n3,,\n", Options: Options{Format: "matrix"}, want: "1>2$2 3>1$3"},
		{file: "a,b\n0,2\n0,0\n", Options: Options{Format: "matrix"}, want: "a>b$2"},
		{file: "0 1 0\n0 0 1\n", Options: Options{Format: "matrix"}, says: "must be square"},
		{file: "0 1 0 0\n0 0 1 0\n1 0 0 1\n0 0 1 0\n", says: "Options.Format to matrix"},
		{file: "0 5 2\n3 0 1\n4 4 0\n", says: "Options.Format to matrix"},
		{file: ",A,B\na,0,1\nb,1,0\n", says: "different names"},
		{file: "0 1\n1 0\n", want: "0>1 1>0"},
		{file: "0 1 2\n1 2 5\n2 0 1\n", want: "0>1 1>2 2>0"},
		{file: "1 2 5 10\n2 3 5 11\n3 4 5 12\n4 1 5 13\n", want: "1>2 2>3 3>4 4>1"},
	},
	"tuples": {
		{file: "(1, 2),\n(2, 1),\n", want: "1>2 2>1"},
		{file: `[('a b', "it's", 1.5), (u'\xe9\'', np.int64(7), 2,),]`, want: "a b>it's$1.5 é'>7$2"},
		{file: "edges = [\n  ('a', 'b'),  # r\n  ['b', 'a'],\n]\n", want: "a>b b>a"},
		{file: "OutMultiEdgeDataView([(1, 2, 0, {'weight': 3, 'label': 'x'})])", want: "1>2$3:x"},
		{file: "[((0, 0), (0, 1))]", want: "(0, 0)>(0, 1)"},
		{file: "{'a': ['b', 'c'], 'b': [], 'z': set()}", want: "a>b a>c (z)"},
		{file: "{1: {2: {'weight': 3}}, (2, 1): 4}", want: "1>2$3 2>1$4"},
		{file: "('a', 'knows', 'b')\n", want: "a>knows", says: "column_3"},
		{file: "('a', 'knows', 'b')\n", Options: Options{Target: "3", Label: "2"}, want: "a>b:knows"},
		{file: "a b {'w': 3}\n", Options: Options{Amount: "w"}, want: "a>b$3"},
		{file: "(1, 2)\n(3,)\nDone\n(2, 1)\n", Options: Options{SkipBadRows: true}, want: "1>2 2>1"},
		{file: "[(1, 2), (2, 1)", says: "cut off"},
		{file: strings.Repeat("(", 999), says: "nested"},
		{file: "My edges\n(1, 2)\n(2, 1)\n", want: "1>2 2>1", says: "f:1: left out the text above"},
		{file: "Report, March\r\n\r\n# c\r\nEdges (directed):\r\n[('a', 'b'),\r\n ('b', 'a')]\r\n", want: "a>b b>a", says: "f:4: left out"},
		{file: "Rows\n{'from': 'a', 'to': 'b'}\n", want: "a>b", says: "left out"},
		{file: "to,from\n(1, 2)\n", says: "Options.Header"},
		{file: "to,from\n(1, 2)\n", Options: Options{Header: new(true), Source: "2", Target: "1"}, want: "2>1", says: "left out"},
		{file: "Edges: (1, 2)\n(2, 1)\n", says: "Options.Header"},
		{file: "1 2\n(2, 1)\n", says: "Options.Header"},
		{file: "a b\nf('x') a\nb c\nc a\n", want: "a>b f('x')>a b>c c>a"},
		{file: "(a) (b)\n", want: "(a)>(b)"},
		{file: "f(a) g(b)\n", want: "f(a)>g(b)"},
	},
	"arrows": {
		{file: "Acme, Inc. -> Beta Corp # r\nBeta Corp → c => Acme, Inc.;\n", want: "Acme, Inc.>Beta Corp Beta Corp>c c>Acme, Inc."},
		{file: "a <- b\nb <-> c\n", want: "b>a b>c c>b"},
		{file: "a->b\nb c->a\n", want: "a>b b c>a"},
		{file: "\"a -> b\" -> c d\n", want: "a -> b>c d"},
		{file: "a b -- c d\n", want: "a b>c d undirected"},
		{file: "a -> b 5\nb -> a 6\n", says: "may be one name"},
		{file: "a b -> c\nc -> d\nd ->\n", says: "f:3: an arrow needs"},
		{file: "a,b,x -> y\nb,a,y -> z\n", want: "a>b b>a"},
		{file: "p->x p->y\n", want: "p->x>p->y"},
	},
}

func TestTextFormatsGiveTheirEdges(t *testing.T) { expectEdgesOfEach(t, textCases) }

func expectEdgesOfEach(t *testing.T, byFormat map[string][]textCase) {
	t.Helper()
	for format, cases := range byFormat {
		for _, c := range cases {
			got, said, _ := c.readAll()
			if got != c.want || !strings.Contains(said, c.says) || (c.says == "" && said != "") {
				t.Errorf("%s %.90q:\ngot  %q, saying %q\nwant %q, saying %q", format, c.file, got, said, c.want, c.says)
			}
		}
	}
}

func TestLiveTextFormatsDoNotWaitForMore(t *testing.T) {
	for first, format := range map[string]string{"('a', 'b')\n": "", "a: b c\n": "", "a -> b -> c\n": "", "a pp b\n": "sif"} {
		r, w := io.Pipe()
		go func() { _, _ = io.WriteString(w, first) }()
		for e, err := range NewReader(Options{Live: true, Format: format}, Stream("f", r)).Edges() {
			if err != nil || e.From != "a" || e.To != "b" {
				t.Errorf("%q: %v, %v", first, e, err)
			}
			break
		}
	}
}

// fuzzTextFormat reads each text as the format, and as whatever it is recognized to be.
func fuzzTextFormat(f *testing.F, format string) {
	f.Helper()
	for _, c := range textCases[format] {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		for _, named := range []string{format, ""} {
			_, _, err := textCase{file: file, Options: Options{Format: named, SkipBadRows: len(file)%2 == 0}}.readAll()
			if err != nil && !slices.ContainsFunc([]error{ErrBadRow, ErrBadFile, ErrAmbiguous, ErrBadOption}, func(kind error) bool { return errors.Is(err, kind) }) {
				t.Errorf("an error of no known kind: %v", err)
			}
		}
	})
}

func FuzzSIF(f *testing.F)             { fuzzTextFormat(f, "sif") }
func FuzzMermaid(f *testing.F)         { fuzzTextFormat(f, "mermaid") }
func FuzzAdjacencyList(f *testing.F)   { fuzzTextFormat(f, "adjacency") }
func FuzzAdjacencyMatrix(f *testing.F) { fuzzTextFormat(f, "matrix") }
func FuzzTuples(f *testing.F)          { fuzzTextFormat(f, "tuples") }
func FuzzArrowList(f *testing.F)       { fuzzTextFormat(f, "arrows") }
