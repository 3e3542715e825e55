package edgefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// In these documents an apostrophe stands for a quote.
var jsonDocumentCases = []struct {
	file string
	Options
	want, says string
	kind       error
}{
	{file: `{'a':['b'],'b':['a','c'],'d':[]}`, want: "a>b b>a b>c (d)"},
	{file: `{'start':['end'],'end':['start']}`, want: "start>end end>start"},
	{file: `{'v':1,'graph':{'1':[2],'2':[1]}}`, want: "1>2 2>1"},
	{file: `{'a':{'b':{'weight':2}},'b':{'a':{}}}`, want: "a>b$2 b>a", says: "no amount"},
	{file: `{'data':{'data':{'rows':[{'from':'a','to':'b'}]}}}`, want: "a>b"},
	{file: `{'a':{'b':{'0':{'weight':2},'1':{'weight':3}}},'b':{}}`, want: "a>b$2 a>b$3"},
	{file: `{'a':{'b':1.5},'b':{'a':2}}`, want: "a>b$1.5 b>a$2"},
	{file: `{'a':{'a':0,'b':1},'b':{'a':2,'b':0}}`, kind: ErrAmbiguous, says: "Options.Source to key"},
	{file: `{'a':{'a':0,'b':1},'b':{'a':2,'b':0}}`, Options: Options{Source: "key"}, want: "a>b$1 b>a$2", says: "no edges"},
	{file: `{'u':['a'],'v':['b']}`, kind: ErrAmbiguous, says: "Options.Source to key"},
	{file: `{'u':['a'],'v':['b']}`, Options: Options{Source: "key"}, want: "u>a v>b"},
	{file: `{'u':['a'],'v':['b','c']}`, want: "u>a v>b v>c", says: "none is a successor"},
	{file: `{'a':{'b':0},'b':{'c':2,'a':false},'c':{'a':1}}`, want: "a>b$0 b>c$2 c>a$1", says: "1 successors"},
	{file: `{'a':{'b':0,'c':1},'b':{'a':2,'c':0},'c':{'a':0,'b':3}}`, want: "a>c$1 b>a$2 c>b$3", says: "no edges"},
	{file: `{'bomFormat':'CycloneDX','dependencies':{'a':['b']}}`, kind: ErrBadFile, says: "array of objects"},
	{file: `[{'id':'a','up':[{'id':'b'},{'id':'c'}]},{'id':'z','up':[]}]`, Options: Options{Source: "up.id", Target: "id"}, want: "b>a c>a (z)", says: "a vertex"},
	{file: `{'u':['a'],'v':['b']}`, Options: Options{Source: "u", Target: "v"}, want: "a>b"},
	{file: `{'summary':{'violations':[{'from':'x','to':'y'}]},'modules':[{'source':'a','dependencies':[{'resolved':'b'}]}]}`, want: "a>b"},
	{file: `{'dependencies':[{'ref':'a','dependsOn':['b']},{'ref':'b'}],'components':[{'components':[{'bom-ref':'c'}]}],'bomFormat':'CycloneDX'}`, want: "a>b (c)"},
	{file: `{'spdxVersion':'SPDX-2.3','relationships':[
		{'spdxElementId':'a','relationshipType':'DEPENDS_ON','relatedSpdxElement':'b'},
		{'spdxElementId':'b','relationshipType':'DEV_DEPENDENCY_OF','relatedSpdxElement':'a'},
		{'spdxElementId':'c','relationshipType':'CONTAINED_BY','relatedSpdxElement':'a'},
		{'spdxElementId':'c','relationshipType':'DEPENDS_ON','relatedSpdxElement':'NOASSERTION'}]}`, want: "a>b:DEPENDS_ON a>c:CONTAINS"},
	{file: `{'links':[{'source':'a','target':'b'}],'nodes':[{'id':'a'},{'id':'b'},{'id':'c'}],'directed':false}`, want: "a>b (c) undirected"},
	{file: `{'nodes':[{'name':'a'},{'name':'b'}],'links':[{'source':1,'target':0,'value':3}]}`, want: "b>a$3"},
	{file: `{'nodes':[{'id':1},{'id':0}],'links':[{'source':1,'target':0}]}`, kind: ErrAmbiguous, says: "id or position"},
	{file: `{'nodes':[{'id':1},{'id':0}],'links':[{'source':1,'target':0}]}`, Options: Options{Source: "position"}, want: "0>1"},
	{file: `{'graph':{'nodes':{'a':{},'b':{}},'edges':[{'source':'a','target':'b'}]}}`, want: "a>b"},
	{file: `{'nodes':['a','b'],'edges':[['a','b',2]]}`, want: "a>b$2"},
	{file: `{'elements':{'nodes':[{'data':{'id':'c'}},{'data':{'id':'a'}}],'edges':[{'data':{'source':'a','target':'c'}}]}}`, want: "a>c"},
	{file: `[{'data':{'id':'a'}},{'group':'edges','data':{'id':'e','source':'a','target':'a'}},{'data':{'id':'c'}}]`, want: "a>a (c)"},
	{file: `{'to':{'0':'b','1':'a'},'from':{'0':'a','1':'b'}}`, want: "a>b b>a"},
	{file: `{'0':{'from':'a','to':'b'},'1':{'from':'b','to':'a'}}`, want: "a>b b>a"},
	{file: `{'0':{'0':'a','1':'b'},'1':{'0':'b','1':'c'}}`, kind: ErrAmbiguous, says: "columns of a table"},
	{file: `{'data':[['b','a']],'index':[0],'columns':['to','from']}`, want: "a>b"},
	{file: `{'schema':{'fields':[{'name':'from'}]},'data':[{'index':0,'from':'a','to':'b'}]}`, want: "a>b"},
	{file: `[['a','b'],['b','a']]`, want: "a>b b>a"},
	{file: `[['to','from','amount'],['b','a',1.50]]`, want: "a>b$1.50"},
	{file: `[[0,1,0],[0,0,1],[1,0,0]]`, kind: ErrAmbiguous, says: "matrix"},
	{file: `{'data':{'x':{'rows':[{'from':'a','to':'b'}]}},'errors':[]}`, want: "a>b"},
	{file: `{'r':[{'y':'a','x':'b'}]}`, kind: ErrAmbiguous, says: "Options.Source"},
	{file: `{'p':[{'from':'a','to':'b'}],'q':[{'from':'c','to':'d'}]}`, kind: ErrAmbiguous, says: `"p", "q"; choose one with Options.Sheet`},
	{file: `{'p':[{'from':'a','to':'b'}],'q':[{'from':'c','to':'d'}]}`, Options: Options{Sheet: "q"}, want: "c>d"},
	{file: `{'p':[{'from':'a','to':'b'}],'q':[{'from':'c','to':'d'}]}`, Options: Options{Source: "q.from", Target: "q.to"}, want: "c>d"},
	{file: `{'from':'x','to':'y','p':[{'from':'a','to':'b'}]}`, kind: ErrAmbiguous, says: "Options.Sheet"},
	{file: `{'d':{'t':[{'s':{'n':'a'},'r':'b'}]}}`, Options: Options{Source: "d.t.s.n", Target: "d.t.r"}, want: "a>b"},
	{file: `{'s':'a','r':[{'n':'b'}]}`, Options: Options{Source: "s", Target: "r.0.n"}, want: "a>b"},
	{file: `{'from':'a','to':'b','logs':[{'n':1}]}`, want: "a>b"},
	{file: `{'s':{'n':'a'},'r':{'n':'b'}}`, Options: Options{Source: "s.n", Target: "r.n"}, want: "a>b"},
	{file: `[{'s':{'n':'x'},'s.n':'a','r':[{'n':'b'}],'m':{'v':2}}]`, Options: Options{Source: "s.n", Target: "r.0.n", Amount: "m.v"}, want: "a>b$2"},
}

func TestJSONDocumentsInAnySpacing(t *testing.T) {
	for _, c := range jsonDocumentCases {
		text := []byte(strings.ReplaceAll(c.file, "'", `"`))
		var compact, indented bytes.Buffer
		if err := errors.Join(json.Compact(&compact, text), json.Indent(&indented, text, "", " ")); err != nil {
			t.Fatal(err)
		}
		for _, file := range []string{compact.String(), indented.String(), "\ufeff" + strings.ReplaceAll(indented.String(), "\n", "\r\n")} {
			said := ""
			c.Warn = func(notice error) { said += notice.Error() }
			got, err := read(strings.NewReader(file), c.Options)
			if err != nil {
				said += err.Error()
			}
			if got != c.want || !errors.Is(err, c.kind) || !strings.Contains(said, c.says) || (c.says == "" && said != "") {
				t.Errorf("%s: got %q, %q; want %q, %q", c.file, got, said, c.want, c.says)
				break
			}
		}
	}
}

func TestJSONBeyondTheHeadAndTheLineLimit(t *testing.T) {
	edge := fmt.Sprintf(`{"from":"a","to":"b","note":%q}`, strings.Repeat("x", 1<<20))
	for file, edges := range map[string]int{
		`{"result":[` + strings.Repeat(edge+",", 17) + edge + `]}`: 18,
		edge + "\n" + edge + "\n":                                  2,
	} {
		if got, err := read(strings.NewReader(file), Options{}); err != nil || strings.Count(got, "a>b") != edges {
			t.Errorf("got %q, %v; want %d edges", got, err, edges)
		}
	}
}

func FuzzJSONDocument(f *testing.F) {
	for _, c := range jsonDocumentCases {
		f.Add(strings.ReplaceAll(c.file, "'", `"`))
	}
	f.Fuzz(func(t *testing.T, file string) {
		for _, format := range []string{"", "json"} {
			_, err := read(strings.NewReader(file), Options{Format: format})
			if err != nil && !slices.ContainsFunc([]error{ErrBadRow, ErrBadFile, ErrAmbiguous, ErrBadOption}, func(kind error) bool { return errors.Is(err, kind) }) {
				t.Errorf("an error of no known kind: %v", err)
			}
		}
	})
}
