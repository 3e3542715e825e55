package server

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/cmd/internal/apirecord"
	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cmd/internal/command"
)

// schema is the part of OpenAPI's schemas that the description uses.
type schema struct {
	Ref                         string `json:"$ref"`
	Type                        string
	Nullable                    bool
	Enum, Required              []string
	AnyOf                       []*schema
	Properties                  map[string]*schema
	Items, AdditionalProperties *schema
	Tables                      [][]tableColumn `json:"x-tables"`
}

type tableColumn struct {
	Name     string
	Required bool
	Schema   *schema
}

// description is the OpenAPI document as a client reads it.
type description struct {
	Paths map[string]map[string]struct {
		Responses map[string]struct {
			Content map[string]struct{ Schema *schema }
		}
	}
	Components struct{ Schemas map[string]*schema }

	met map[*schema]bool // the members and columns that an answer has had
}

// check fails unless a value has its schema's type, the members that it requires, and no others.
func (d *description) check(s *schema, value any) (err error) {
	if s.Ref != "" {
		s = d.Components.Schemas[path.Base(s.Ref)]
	}
	for _, one := range s.AnyOf {
		fault := d.check(one, value)
		if fault == nil {
			return nil
		}
		err = errors.Join(err, fault)
	}
	if err != nil {
		return err
	}
	fits := value == nil && s.Nullable
	switch v := value.(type) {
	case bool:
		fits = s.Type == "boolean"
	case string:
		fits = s.Type == "string" && (s.Enum == nil || slices.Contains(s.Enum, v))
	case float64:
		fits = s.Type == "number" || (s.Type == "integer" && v == math.Floor(v))
	case []any:
		fits = s.Type == "array"
		for i := 0; fits && i < len(v); i++ {
			err = cmp.Or(err, d.check(s.Items, v[i]))
		}
	case map[string]any:
		fits = s.Type == "object" && !slices.ContainsFunc(s.Required, func(name string) bool { return v[name] == nil })
		for name, member := range v {
			described := cmp.Or(s.Properties[name], s.AdditionalProperties)
			if described == nil {
				return fmt.Errorf("the member %q is not described", name)
			}
			err, d.met[described] = cmp.Or(err, d.check(described, member)), d.met[described] || fits
		}
	}
	if !fits {
		return fmt.Errorf("%.80v is no %s with %v", fmt.Sprint(value), s.Type, s.Required)
	}
	return err
}

// checkTable fails unless the header has the described columns in their order, and each cell its column's type.
func (d *description) checkTable(columns []tableColumn, rows [][]string) (err error) {
	patterns, at := strings.NewReplacer("{property}", "(reference|risk|open)", "{K}", `\d+`), 0
	for _, c := range columns {
		before, title := at, regexp.MustCompile("^"+patterns.Replace(c.Name)+"$")
		for ; at < len(rows[0]) && title.MatchString(rows[0][at]); at++ {
			for _, row := range rows[1:] {
				var value any
				if row[at] != "" && d.check(c.Schema, row[at]) != nil {
					err = cmp.Or(err, json.Unmarshal([]byte(row[at]), &value), d.check(c.Schema, value))
				}
			}
		}
		if at == before && c.Required {
			return fmt.Errorf("%v lacks %s", rows[0], c.Name)
		}
	}
	if at < len(rows[0]) {
		return fmt.Errorf("the column %q is not described", rows[0][at])
	}
	return err
}

func (d *description) checkBody(media string, s *schema, body string) (err error) {
	switch {
	case s == nil:
	case media == formatTypes["svg"] && !strings.Contains(body, "<svg "):
		return errors.New("no picture")
	case media == formatTypes["csv"]:
		for _, table := range s.Tables {
			if err = d.checkTable(table, must(csv.NewReader(strings.NewReader(body)).ReadAll())); err == nil {
				return nil
			}
		}
		return cmp.Or(err, errors.New("no table is described"))
	case media == jsonType || media == linesType:
		for line := range strings.Lines(body) {
			var value any
			err = cmp.Or(err, json.Unmarshal([]byte(line), &value), d.check(s, value))
		}
	}
	return err
}

// everyAnswer asks each command in each format, with options that between them bring out every member of its result.
func everyAnswer() (requests []string) {
	const distinct, merged = "k=5&chronological&distinct&highest=sum&product=0:1e99", "k=4&merge_by=name[0:1]"
	options := map[string][]string{
		"cycles": {"k=5", "k=5&baseline=dense", "k=5&per_edge&show=all", distinct, merged + "&per_edge"},
		"paths":  {"k=2&from=Harbor+Imports&per_edge"},
		"count":  {"k=5", "k=5&estimate&samples=10"},
		"top":    {"k=5&show=all", "k=5&edges&show=all", "k=2&from=Harbor+Imports"},
		"cut":    {"k=5&by_vertex", merged},
		"net":    {"", "rings", "rings&same=label"},
	}
	for _, row := range command.Table {
		formats := []string{"", "&progress"}[:map[bool]int{true: 1, false: 2}[row.Lists || row.PerRow]]
		for _, format := range row.Formats {
			if formatTypes[format] != "" {
				formats = append(formats, "&format="+format)
			}
		}
		if options[row.Name] == nil {
			options[row.Name] = []string{"k=5"}
		}
		for _, option := range options[row.Name] {
			for _, format := range formats {
				if !strings.Contains(option, "show") || format != "&format=svg" {
					requests = append(requests, "GET "+ledgerPath+"/"+row.Name+"?"+option+format)
				}
			}
		}
	}
	const logged = ledgerPath + "/indexes/logged"
	requests = append(requests, "PUT "+logged+"?k=5&per_edge&log=1d", "POST "+ledgerPath+`/remove {"vertices":["Mill Supplies"]}`,
		"GET "+logged+"/log", "GET "+logged+"/log?format=csv", "GET "+ledgerPath+"/indexes")
	return append(requests, "GET "+ledgerPath+"/statement?name=Harbor+Imports&format=csv", "POST "+ledgerPath+`/remove?dry_run {"vertices":["Harbor Imports"]}`)
}

func TestTheRoutesAnswerAsTheyAreDescribed(t *testing.T) {
	address, database := start(t, Config{})
	d := &description{met: map[*schema]bool{}}
	must(0, json.Unmarshal([]byte(expect(t, address, "GET /api/openapi.json", 200, "")), d))
	mux, used := New(database, Config{}).mux, map[string]bool{"GET /api/graphs/{graph}/events text/event-stream": true}
	used["GET /api/graphs/{graph}/indexes/{index}/events text/event-stream"] = true
	exchange := func(request string, status int, holds string) {
		response, words := send(t.Context(), address, request), strings.Fields(request)
		defer response.Body.Close()
		body, media := string(must(io.ReadAll(response.Body))), response.Header.Get("Content-Type")
		if response.StatusCode != status || !strings.Contains(body, holds) {
			t.Errorf("%.100s: %d %.400s\nwant %d with %s", request, response.StatusCode, body, status, holds)
		}
		_, pattern := mux.Handler(must(http.NewRequestWithContext(t.Context(), words[0], words[1], nil)))
		responses := d.Paths[strings.Fields(pattern)[1]][strings.ToLower(words[0])].Responses
		content, isDescribed := responses[map[bool]string{true: "200", false: "default"}[status == 200]].Content[media]
		if !isDescribed && pattern != "GET /api/" {
			t.Errorf("%s as %s is not described", pattern, media)
		}
		if err := d.checkBody(media, content.Schema, body); err != nil {
			t.Errorf("%s: %v", request, err)
		}
		used[pattern+" "+media] = true
	}
	exchange("POST "+ledgerPath+`/add {"vertices":[{"name":"Harbor Imports","properties":{"risk":1}}]}`, 200, "")
	for _, request := range everyAnswer() {
		exchange(request, 200, "")
	}
	address, _ = start(t, Config{})
	for _, e := range exchanges {
		exchange(e.request, e.status, e.holds)
	}
	for path, methods := range d.Paths {
		for method, operation := range methods {
			for media := range operation.Responses["200"].Content {
				// A quick search reports no progress, and so may not answer in lines.
				if answer := strings.ToUpper(method) + " " + path + " " + media; !used[answer] && media != linesType {
					t.Errorf("%s is described, but no exchange reached it", answer)
				}
			}
		}
	}
	for _, name := range []string{"Cycle", "Counts", "Score", "CutPart", "Netting", "Ring", "Packing", "Changes"} {
		for member, s := range d.Components.Schemas[name].Properties {
			if !d.met[s] {
				t.Errorf("%s.%s is described, but no answer had it", name, member)
			}
		}
	}
}

func TestTheRoutesAreAsRecorded(t *testing.T) {
	var lines []string
	named, all := schemas{}, map[string]*schema{}
	for _, r := range new(Server).routes() {
		lines = append(lines, r.method+" "+r.path+" -> "+cmp.Or(r.result, &column.Type{Name: r.media}).Name)
		for _, p := range r.operation(named)["parameters"].([]object) {
			lines = append(lines, fmt.Sprint(r.method, " ", r.path, " ", p["name"]))
		}
	}
	must(0, json.Unmarshal(must(json.Marshal(named)), &all))
	for name, s := range all {
		s = cmp.Or(s.Items, s)
		for member := range cmp.Or(all[path.Base(s.Ref)], s).Properties {
			lines = append(lines, "schema "+name+"."+member)
		}
	}
	apirecord.Compare(t, "http.txt", lines)
}
