package edgefile

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

const twoVersions = `{"name": "app", "lockfileVersion": 3, "packages": {
	"": {"dependencies": {"a": "2"}, "devDependencies": {"w": "*"}},
	"node_modules/a": {"version": "2", "dependencies": {"b": "1"}, "peerDependencies": {"absent": "*"}},
	"node_modules/b": {"version": "1", "dependencies": {"a": "1"}},
	"node_modules/b/node_modules/a": {"version": "1"},
	"node_modules/w": {"link": true, "resolved": "own/w"},
	"own/w": {"name": "w", "peerDependencies": {"a": "2"}}}}`

// toolCases are files as programs write them, by their formats.
var toolCases = map[string][]textCase{
	"json": {
		{file: twoVersions, want: "app>w[scope:dev] app>a@2 a@2>b b>a@1 w>a@2[scope:peer]"},
		{file: `{"lockfileVersion": 1, "dependencies": {"a": {"version": "npm:z@1", "requires": {"b": "1"},` +
			`"dependencies": {"b": {"version": "1"}}}, "b": {"version": "2", "requires": {"a": "1"}}}}`, want: "z>b@1 b@2>z"},
		{file: `{"lockfileVersion": 3, "packages": {"": {"dependencies": 7}}}`, says: "looks like npm's lock file"},
		{file: `{"name": "app", "dependencies": {"a": {"version": "1"}, "gone": {}}}`, want: "app>a", says: "with --all"},
		{file: `{"packages": [{"id": "1", "name": "a", "version": "1"}, {"id": "2", "name": "a", "version": "2"}], "resolve": {"nodes": [` +
			`{"id": "1", "dependencies": ["2"], "deps": [{"pkg": "2", "dep_kinds": [{"kind": "dev"}, {"kind": "build"}]}]},` +
			`{"id": "2", "deps": [{"pkg": "1", "dep_kinds": [{"kind": "dev"}, {"kind": null}]}]}]}}`, want: "a@1>a@2[scope:dev,build] a@2>a@1"},
		{file: `{"directed": false, "nodes": [{"id": [0, "x"]}, {"id": 1}], "adjacency": [[{"id": 1, "weight": 2}], [{"id": [0, "x"], "weight": 2}]]}`, want: "(0, 'x')>1$2 undirected"},
		{file: `{"a": [{"target": "b", "type": "static"}], "b": [{"target": "a"}], "c": []}`, want: "a>b:static b>a (c)"},
		{file: `{"@context": "spdx", "@graph": [{"relationshipType": "dependsOn", "from": "a", "to": ["b", "NoneElement"], "scope": "development"}]}`, want: "a>b:DEPENDS_ON[scope:dev]"},
	},
	"go-list": {{file: `{"ImportPath":"a","Imports":["b"],"TestImports":["b","c"],"XTestImports":["a"]}` + "\n" + `{"ImportPath":"b"}`, want: "a>b a>c[scope:test] a_test>a[scope:test]"},
		{file: `{"ImportPath":"a","Imports":["b"`, says: "broken or cut off"}},
	"cargo-lock": {
		{file: "[[package]]\nname = \"a\"\nversion = \"1\"\ndependencies = [\"a 2\"]\n[[package]]\nname = \"a\"\nversion = \"2\"\nsource = \"r\"\n", want: "a@1>a@2"},
		{file: "[[package]]\nname = \"a\"\ndependencies = [\"b\"]\n", says: "which the lock file lacks"},
		{file: "[[package]]\na = " + strings.Repeat("[", 300), says: "nested more than"},
	},
	"jdeps": {
		{file: "s.jar -> java.base\n   a   -> b    not found\n   b   -> a    s.jar\n", want: "a>b b>a"},
		{file: "s.jar -> rt.jar\n   a (s.jar)\n      -> b      s.jar\n      -> java.io   \n", want: "a>b a>java.io"},
	},
	"spdx": {
		{file: "SPDXVersion: SPDX-2.3\nComment: <text>x\nRelationship: x DEPENDS_ON y\n</text>\nPackageName: p\nSPDXID: p\nFileName: f\nSPDXID: f\n" +
			"Relationship: q TEST_DEPENDENCY_OF p\n", want: "p>q:DEPENDS_ON[scope:test] p>f:CONTAINS"},
		{file: "SPDXVersion: SPDX-2.3\nRelationship: a DEPENDS_ON b\nRelationship: b BUILD_TOOL_OF a\n", want: "a>b:DEPENDS_ON a>b:USES_TOOL[scope:build]"},
		{file: "SPDXVersion: SPDX-2.3\nRelationship: t TEST_OF a\n", want: "t>a:TEST_OF", says: "Query.Labels"},
		{file: "SPDXVersion: SPDX-2.3\nComment: <text>x\n", says: "never closed"},
	},
	"cyclonedx": {{file: `<bom><components><component bom-ref="c"><name>n</name></component></components></bom>`, want: "(c)", says: "lists no dependencies"}},
	"tgf": {
		{file: "1 one two\r\n2 three\r\n#\r\n1 2 leads to\r\n", want: "one two>three:leads to"},
		{file: "1 g:a:jar:1\n2 g:b:jar:1:test\n#\n1 2 test\n3 g:b:jar:1\n4 g:a:jar:1:compile (optional)\n#\n3 4 compile\n", want: "g:a:jar:1>g:b:jar:1:test[scope:test] g:b:jar:1>g:a:jar:1:compile[scope:compile]"},
		{file: "1 2\n2 3\n#\n1 3\n", want: "1>2 2>3 1>3"},
	},
	"dot": {{file: `digraph "g:a:jar:1" {"g:a:jar:1" -> "g:b:jar:1:test"} digraph b {"g:b:jar:1" -> "g:a:jar:1:compile"}`, want: "g:a:jar:1>g:b:jar:1[scope:test] g:b:jar:1>g:a:jar:1[scope:compile]"}},
	"dimacs": {
		{file: "p sp 3 2\na 1 2 7\na 2 1 8\n", want: "1>2$7 2>1$8 (3)"},
		{file: "c x\np edge 2 2\ne 1 2\ne 2 1\n", want: "1>2 undirected"},
		{file: "p edge 4 4\ne 1 2\ne 2 3\n", says: "promises 4 edges and has 2"},
		{file: "p sp 2 2\na 1 2 7\n", says: "promises 2 edges and has 1"},
		{file: "p tw 2 5\n1 2\n", says: "promises 5 edges and has 1"},
		{file: "p tw 3 1\n1 2\n2 3\n", want: "1>2 2>3 undirected", says: "all 2 are read"},
		{file: "p edge 2 1\ne 1 3\n", says: "not a vertex from 1 to 2"},
	},
	"bnet": {
		{file: "targets, factors\na, b & !(c | !d) | !b # remark\nb, 1\n", want: "b>a$1 c>a$-1 d>a$1 b>a$-1"},
		{name: ".bnet", file: "a, not maj(b, c[-1]), 0.5\n", want: "b>a$-1 c>a$-1"},
		{name: ".bnet", file: "a, (b\n", says: "not finished"},
	},
	"tuples": {
		{file: "(0, 1) (1, 1) {'weight': 2}\n", want: "(0, 1)>(1, 1)$2"},
		{file: "a b {}\nb a {'weight': 2}\n", want: "a>b b>a$2", says: "1 edge has no amount"},
		{file: "a 0\nb 2\na {}\nc {}\n", want: "b>a b>c"},
		{file: "b 2\na {}\n", says: "lacks 1 successors"},
		{file: "rows = [{'src': 'a', 'dst': ['b', 'c'], 'x': None},\n {'src': 'b', 'dst': 'a'}]\n", want: "a>b a>c b>a"},
		{file: "{'x': 'a', 'y': 'b'}\n{'x': 'b', 'y': 'a'}\n", says: "cannot tell the source"},
	},
	"csv": {
		{file: "m,needs\na,\"['b', 'c']\"\n", Options: Options{Source: "m", Target: "needs"}, want: "a>b a>c"},
		{file: "from;to;amount\na;b;12,5 %\nb;a;-\n", want: "a>b$0.125 b>a$-1"},
		{file: "from,to,amount,ask\na,b,2,4\n", Options: Options{Reverse: "1/ask"}, want: "a>b$2 b>a$0.25"},
		{file: "from,to\na,b\n", Options: Options{Reverse: "1"}, says: "needs the amount"},
		{file: "from,to,amount\na,b,-5\nb,a,5.0\na,b,-5\na,c,3\n", Options: Options{Statements: true}, want: "a>b$5 a>b$5 c>a$3"},
		{file: "from,to\na,b\n", Options: Options{Statements: true}, says: "needs amounts"},
		{file: "from,to,seller,buyer\na,b,c,d\n", want: "a>b"},
	},
	"edges": {
		{file: "x = y\ny = x\n", says: "look like code"},
		{file: "if(a, b)\nb) if(a,\n", Options: Options{Delimiter: ' '}, want: "if(a,>b) b)>if(a,", says: "look like code"},
		{file: ":20:x\n:25:1\n:60F:C1\n", says: "MT940"},
		{file: "```json\n{\"a\": [\"a\"]}\n```\n", says: "Markdown"},
		{file: "OFXHEADER:100\n", says: "OFX"},
	},
}

func TestFilesOfToolsGiveTheirEdges(t *testing.T) { expectEdgesOfEach(t, toolCases) }

func TestAGraphRemembersEdgesBackAndStatements(t *testing.T) {
	const file = "from,to,amount\na,b,4\n"
	for want, options := range map[string]Options{"a>b$4 b>a$0.25": {Reverse: "1/amount"}, "b>a$4": {Statements: true}} {
		first := NewReader(options, Stream("f", strings.NewReader(file)))
		for _, err := range first.Edges() {
			if err != nil {
				t.Fatal(err)
			}
		}
		schema := first.Schema()
		if got, said, _ := (textCase{file: file, Options: Options{Like: &schema}}).readAll(); got != want || said != "" {
			t.Errorf("got %q, saying %q; want %q", got, said, want)
		}
	}
}

func FuzzFilesOfTools(f *testing.F) {
	for format, cases := range toolCases {
		for _, c := range cases {
			f.Add(format, c.file)
		}
	}
	f.Fuzz(func(t *testing.T, format, file string) {
		for _, named := range []string{format, ""} {
			_, _, err := textCase{file: file, Options: Options{Format: named, SkipBadRows: len(file)%2 == 0}}.readAll()
			if err != nil && !slices.ContainsFunc([]error{ErrBadRow, ErrBadFile, ErrAmbiguous, ErrBadOption}, func(kind error) bool { return errors.Is(err, kind) }) {
				t.Errorf("an error of no known kind: %v", err)
			}
		}
	})
}
