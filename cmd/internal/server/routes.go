package server

import (
	"fmt"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// route is one operation. The mux, the check of the fields and the OpenAPI description all follow it.
type route struct {
	method, path string
	summary      string
	answer       func(*call) error

	query  bool         // it takes the fields of a query
	except []string     // but not these options
	fields []field      // and these of its own
	body   *column.Type // of its JSON body, if it has one
	result *column.Type // of its answer, if that is JSON
	media  string       // the media type of any other answer

	line    *column.Type     // of its answer in JSON Lines
	tables  [][]column.Field // the columns of its answers in CSV
	formats []string         // that its field format takes

	describes bool // its answer needs the graph's description
	writes    bool
	lasting   bool // it is exempt from the limits on running requests and on time
}

type field = command.Option

func textField(name, help string, choices ...string) field {
	return field{Name: name, Help: help, Default: "", Choices: choices}
}

func listField(name, help string) field {
	return field{Name: name, Help: help, Default: "", Repeats: true}
}
func switchField(name, help string) field { return field{Name: name, Help: help, Default: false} }

func numberField(name, help string, usual, most int) field {
	return field{Name: name, Help: fmt.Sprint(help, ", up to ", most), Default: usual, Most: most}
}

var (
	nameField       = textField("name", "the vertex's name")
	wholeNamesField = switchField("whole_names", "shorten no name in a picture")
	progressField   = switchField("progress", `answer in JSON Lines: {"progress": ...} now and then, some with a "notice", and last the result`)
)

const graphPath = "/api/graphs/{graph}"

func (s *Server) routes() []route {
	const graph = graphPath
	return append(commandRoutes(), []route{
		{method: "GET", path: "/api/openapi.json", summary: "This description", answer: s.describe, media: jsonType},
		{method: "GET", path: "/api/rules", summary: "Describe the fields of a query, for building a form", answer: s.listRules, result: rulesType},
		{method: "GET", path: "/api/graphs", summary: "List the graphs", answer: s.listGraphs, result: graphsType},
		{method: "GET", path: graph, summary: "Describe a graph", answer: s.describeGraph, describes: true, result: render.InfoType},
		{method: "GET", path: graph + "/period", summary: "Get the earliest and the latest time", answer: describePeriod, describes: true, result: periodType},
		{method: "GET", path: graph + "/vertices", summary: "Find vertices by the start of their names", answer: findVertices, result: verticesType,
			fields: []field{textField("prefix", "how the names start"), numberField("limit", "at most this many", 20, 1000)}},
		{method: "GET", path: graph + "/vertex", summary: "Get a vertex with its properties", answer: describeVertex, result: vertexType,
			fields: []field{nameField}},
		{method: "GET", path: graph + "/values", summary: "Sum up the values that a property of vertices has", answer: describeValues, describes: true,
			result: valuesType, fields: []field{textField("property", "the property's name")}},
		{method: "GET", path: graph + "/statement", summary: "Get the totals of a vertex's edges, and a page of them", answer: s.listEdgesOf, describes: true,
			result: render.StatementForms.JSON, tables: render.StatementForms.Tables, formats: []string{"csv"}, fields: []field{nameField,
				textField("order", message.Alternatives(render.StatementOrders)+"; the first is the default", render.StatementOrders...),
				switchField("falling", "reverse the order"),
				{Name: "offset", Help: "skip this many", Default: 0, Most: math.MaxInt32}, numberField("n", "at most this many", 20, 1000),
				textField("format", "download all edges as csv", "csv")}},
		{method: "GET", path: graph + "/picture", summary: "Draw some vertices with the pairs among them", answer: drawVertices, describes: true, result: pictureType,
			fields: []field{listField("name", "the vertices, up to 300"), switchField("ring", "draw only the ring that they form in this order"),
				switchField("merged", "the ring's vertices are merged ones, and have no properties"), wholeNamesField}},
		{method: "GET", path: graph + "/page", summary: "Get a page of cycles with their picture", answer: asking(pageOfCycles), describes: true, query: true, result: pageType,
			fields: []field{textField("cursor", "the next of the page before"), numberField("offset", "skip this many; unlike a cursor, it outlasts any change", 0, 100_000),
				switchField("bare", "draw one arrow without a caption for each pair, and each cycle by itself too, in pictures"), wholeNamesField, progressField}},
		{method: "GET", path: graph + "/choices", summary: "List the choices of edges on one ring", answer: asking(listChoices), describes: true, query: true, result: choicesType,
			except: []string{"sort", "limit", "shard"},
			fields: []field{listField("ring", "the ring's vertices, in order"), numberField("n", "at most this many", 100, 1000), progressField}},
		{method: "GET", path: graph + "/neighbors", summary: "Rank the vertices before and after one on its cycles", answer: asking(listNeighbors), query: true,
			result: neighborsType, except: []string{"sort", "limit", "show", "from", "to"}, fields: []field{nameField, progressField}},
		{method: "GET", path: graph + "/group", summary: "Draw the group of a vertex, or of a large one the busiest vertices", answer: asking(drawGroup), describes: true, query: true,
			result: groupType, except: []string{"sort", "show", "from", "to"}, fields: []field{nameField, wholeNamesField, progressField}},
		{method: "GET", path: graph + "/group-pictures", summary: "Draw the largest groups, or of each the busiest vertices", answer: asking(drawGroups), describes: true, query: true,
			result: groupsType, except: []string{"sort", "show", "from", "to"},
			fields: []field{numberField("n", "at most this many groups", 20, 200),
				numberField("names", "at most this many vertices of each", usualNames, 50), wholeNamesField, progressField}},
		{method: "GET", path: graph + "/command", summary: "Spell a query as a command for a POSIX shell", answer: asking(s.spellCommand), query: true, result: commandType,
			fields: []field{textField("command", message.Alternatives(command.Names())+"; the first is the default", command.Names()...),
				listField("own", "the command's own options, each as NAME=VALUE")}},
		{method: "GET", path: graph + "/events", answer: s.followCycles, query: true, media: eventsType, lasting: true,
			summary: "Follow the cycles that added edges close, as the events ready, cycle and incomplete; " +
				"after a Last-Event-ID or a change by another process, incomplete says that some may have been missed, which the events of an index's log never are",
			except: []string{"timeout", "shard", "no-index", "baseline", "filter-baseline", "from", "to"}},
		{method: "POST", path: graph + "/add", summary: "Add edges and vertices, and set the properties of vertices, all or none", answer: s.changing(s.add), query: true, writes: true,
			except: []string{"sort", "limit", "shard", "no-index", "baseline", "filter-baseline", "from", "to"}, body: changeType, result: render.ChangesType,
			fields: []field{switchField("reject_cycles", "answer 409 and change nothing if the edges close a cycle of the query")}},
		{method: "POST", path: graph + "/remove", summary: "Remove edges and vertices, all or none", answer: s.changing(s.remove), writes: true, body: changeType, result: render.ChangesType,
			fields: []field{textField("timeout", "give up after this long, such as 30s or 5m, and change nothing"),
				switchField("dry_run", "say what would go, and change nothing")}},
		{method: "GET", path: graph + "/indexes", summary: "List the indexes", answer: listIndexes, describes: true, result: render.IndexesType},
		{method: "PUT", path: graph + "/indexes/{index}", summary: "Build an index", answer: asking(s.createIndex), query: true, writes: true, result: render.IndexesType,
			except: command.NotForIndexes(), fields: []field{textField("max_size", "refuse an index larger than this, such as 2GiB"),
				textField("log", "remember for this long, by the clock, which cycles came and went, such as 7d")}},
		{method: "GET", path: graph + "/indexes/{index}/log", answer: readLog, media: linesType,
			summary: `List the cycles that came to an index and went from it, as JSON Lines; the last line has "complete", and "error" if one cut the list short`,
			line:    column.AnyOf(render.LogForms.Line, endType), tables: render.LogForms.Tables, formats: []string{"jsonl", "csv"},
			fields: []field{afterField, {Name: "limit", Help: "at most this many entries; 0 is all", Default: 0},
				textField("format", "download as jsonl or csv; a failure may then break the connection", "jsonl", "csv")}},
		{method: "GET", path: graph + "/indexes/{index}/events", answer: s.followLog, media: eventsType, lasting: true, fields: []field{afterField},
			summary: "Follow the log of an index, as the events ready, came and went, whose data is a LogEntry and whose id is its seq; " +
				"the header Last-Event-ID takes the place of after, and an event error ends a stream that cannot go on"},
		{method: "DELETE", path: graph + "/indexes/{index}", summary: "Delete an index", answer: s.dropIndex, writes: true, result: render.IndexesType},
		{method: "POST", path: "/api/backup", summary: "Download a consistent copy of the database", answer: s.backup, media: "application/x-tar", lasting: true},
	}...)
}

// takes reports whether a route has an option of queries. The server's memory is not the client's to set.
func (r *route) takes(name string) bool {
	known := slices.ContainsFunc(command.Options(), func(p query.Rule) bool { return p.Name == name })
	return r.query && known && name != "memory" && !slices.Contains(r.except, name)
}

// field returns the route's own field of that name, or nil.
func (r *route) field(name string) *field {
	if at := slices.IndexFunc(r.fields, func(f field) bool { return f.In(command.HTTP) && f.FieldName() == name }); at >= 0 {
		return &r.fields[at]
	}
	return nil
}
