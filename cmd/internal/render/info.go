package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// InfoJSON is a graph's description as JSON shows it.
type InfoJSON struct {
	Graph                string            `json:"graph"`
	Vertices             int64             `json:"vertices"`
	Edges                int64             `json:"edges"`
	Undirected           bool              `json:"undirected"`
	WithTime             int64             `json:"with_time"`
	WithAmount           int64             `json:"with_amount"`
	WithLabel            int64             `json:"with_label"`
	Keyed                bool              `json:"keyed,omitempty"`
	Repeats              db.Repeats        `json:"repeats,omitempty"`
	TimeUnit             string            `json:"time_unit,omitempty"`
	Columns              map[string]string `json:"columns,omitempty"`
	Properties           []string          `json:"properties,omitempty"`
	VertexProperties     []string          `json:"vertex_properties,omitempty"`
	Currency             string            `json:"currency,omitempty" help:"That of all amounts, if the files named one"`
	CurrencyProperty     string            `json:"currency_property,omitempty" help:"The property that holds each edge's currency, if there are several"`
	HasSeveralCurrencies bool              `json:"several_currencies,omitempty" help:"Amounts cannot then be added or compared as they stand"`
	Revision             string            `json:"revision,omitempty" help:"Another after each change of the edges or the vertices"`
	DiskBytes            int64             `json:"disk_bytes"`
	Indexes              []IndexJSON       `json:"indexes"`
	Graphs               []string          `json:"graphs"`
}

// NewInfoJSON describes a graph of a database that holds the given graphs.
func NewInfoJSON(info db.Info, graphs []string) InfoJSON {
	j := InfoJSON{
		Graph: info.Name, Revision: info.Revision, Vertices: info.Vertices, Edges: info.Edges, Undirected: info.Undirected,
		WithTime: info.WithTime, WithAmount: info.WithAmount, WithLabel: info.WithLabel,
		Columns: info.Columns, Properties: info.Properties, VertexProperties: info.VertexProperties,
		Keyed: info.Keyed, Repeats: info.Repeats, DiskBytes: info.DiskBytes, Graphs: append([]string{}, graphs...),
	}
	j.Indexes = indexesJSON(info)
	j.Currency, j.CurrencyProperty = currencyOf(info)
	currencies, _ := info.Currencies()
	j.HasSeveralCurrencies = len(currencies) > 1
	if info.WithTime > 0 {
		j.TimeUnit = unitName(info.TimeUnit)
	}
	return j
}

// currencyOf returns the one currency of a graph's amounts, or else the property that has each edge's, or neither.
func currencyOf(info db.Info) (currency, property string) {
	switch currencies, column := info.Currencies(); {
	case len(currencies) == 1:
		return currencies[0], ""
	case slices.Contains(info.Properties, column):
		return "", column
	}
	return "", ""
}

func unitName(unit time.Duration) string {
	names := map[time.Duration]string{
		0: "date", 24 * time.Hour: "d", time.Hour: "h", time.Minute: "m",
		time.Second: "s", time.Millisecond: "ms", time.Microsecond: "us", time.Nanosecond: "ns",
	}
	if name, ok := names[unit]; ok {
		return name
	}
	return unit.String()
}

// Info writes a graph's description as text or json.
func Info(w io.Writer, format string, info db.Info, graphs []string) error {
	if format == "json" {
		return textual.WriteJSON(w, NewInfoJSON(info, graphs))
	}
	times := "dates"
	if info.TimeUnit != 0 {
		times = "numbers, in " + unitName(info.TimeUnit)
	}
	rows := [][]string{
		{"graph", textual.Name(info.Name)},
		{"vertices", strconv.FormatInt(info.Vertices, 10)},
		{"edges", strconv.FormatInt(info.Edges, 10)},
		{"direction", Direction(info.Undirected)},
		{"columns", Columns(info)},
		{"key", textIf(info.Keyed, textual.Name(cmp.Or(info.Columns["key"], "given with each edge")))},
		{"repeats", string(info.Repeats)},
		{"vertex properties", Names(info.VertexProperties)},
		{"times", textIf(info.WithTime > 0, times)},
		{"size", humanize.IBytes(uint64(info.DiskBytes))},
	}
	for _, x := range info.Indexes {
		holds := fmt.Sprint(x.Cycles, " cycles")
		if x.IsOutdated {
			holds = "outdated,"
		}
		log := textIf(x.Log.Keep > 0, "; log of "+newLogJSON(x.Log).words())
		rows = append(rows, []string{"index", fmt.Sprintf("%s: %s for %s%s", textual.Name(x.Name), holds, definitionText(x, info), log)})
	}
	return writeFacts(w, append(rows, []string{"all graphs", textIf(len(graphs) > 1, Names(graphs))}))
}

// writeFacts writes rows of a name and a value, but for those whose value is empty.
func writeFacts(w io.Writer, rows [][]string) error {
	return Table(w, 2, slices.DeleteFunc(rows, func(row []string) bool { return row[1] == "" }))
}

// Direction names the kind of a graph.
func Direction(undirected bool) string {
	if undirected {
		return "undirected"
	}
	return "directed"
}

// Names lists names for people to read.
func Names(names []string) string {
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = textual.Name(name)
	}
	return strings.Join(shown, ", ")
}

// Columns says which column was taken for what.
func Columns(s db.Info) string {
	var parts []string
	for _, role := range []string{"source", "target", "time", "amount", "currency", "label", "key", "vertex"} {
		if column, ok := s.Columns[role]; ok {
			parts = append(parts, role+" = "+textual.Name(column))
		}
	}
	if len(s.Properties) > 0 {
		parts = append(parts, "kept: "+Names(s.Properties))
	}
	return strings.Join(parts, ", ")
}

// Understanding writes how a reader has understood its files, and their first edges and vertices.
func Understanding(w io.Writer, reader *edgefile.Reader, first []db.Edge) error {
	var rows [][]string
	add := func(name, value string) { rows = append(rows, []string{name, value}) }
	for _, s := range reader.Summaries() {
		add("file", textual.Name(s.Name))
		add("format", s.Format)
		add("compression", s.Compression)
		add("encoding", s.Encoding)
		if s.Delimiter != 0 {
			add("delimiter", cmp.Or(map[byte]string{' ': "spaces", '\t': "tab"}[s.Delimiter], textual.Name(string(s.Delimiter))))
		}
		add("header", cmp.Or(Names(s.Header), "none"))
		add("columns", Columns(db.Info{Schema: db.Schema{Columns: s.Columns}}))
		if s.Columns["vertex"] != "" {
			add("vertices", strconv.FormatInt(s.Vertices, 10))
		} else {
			add("edges", strconv.FormatInt(s.Edges, 10))
		}
	}
	schema := reader.Schema()
	add("direction", Direction(schema.Undirected))
	for i, e := range first {
		add(fmt.Sprint("edge ", i+1), string(edgefile.AppendJSON(nil, e, schema.TimeUnit)))
	}
	const verticesShown = 5
	shown := 0
	for v, err := range reader.VertexProperties() {
		if err != nil {
			return err
		}
		if shown == verticesShown {
			break
		}
		shown++
		text := textual.AppendJSON([]byte(`{"name":`), v.Name)
		add(fmt.Sprint("vertex ", shown), string(textual.AppendJSONProperties(text, v.Properties))+"}")
	}
	return writeFacts(w, rows)
}
