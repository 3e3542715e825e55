package render

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// IndexJSON is an index's description as JSON shows it.
type IndexJSON struct {
	Name       string  `json:"name"`
	Rules      string  `json:"rules"`
	Cycles     int64   `json:"cycles"`
	DiskBytes  int64   `json:"disk_bytes"`
	IsOutdated bool    `json:"outdated,omitempty" help:"Present if the index may lack cycles. Queries search without it until a write builds it again"`
	Log        logJSON `json:"log,omitzero" help:"Present if the index has a log"`
}

type logJSON struct {
	Keep  string `json:"keep" help:"For how long entries are kept, such as 7d"`
	First int64  `json:"first" help:"The seq of the oldest entry that is kept; last + 1 if there is none"`
	Last  int64  `json:"last" help:"The seq of the newest entry; 0 before the first"`
}

func newLogJSON(log db.LogInfo) logJSON {
	if log.Keep == 0 {
		return logJSON{}
	}
	return logJSON{timetext.FormatSpan(log.Keep), log.First, log.Last}
}

// words is empty for an index without a log.
func (l logJSON) words() string {
	switch {
	case l.Keep == "":
		return ""
	case l.Last == 0:
		return l.Keep + ", no entries"
	case l.First > l.Last:
		return fmt.Sprintf("%s, no entries after %d", l.Keep, l.Last)
	}
	return fmt.Sprintf("%s, entries %d to %d", l.Keep, l.First, l.Last)
}

// IndexNamed finds an index in a graph's description.
func IndexNamed(info db.Info, name string) (x db.IndexInfo, isThere bool) {
	at := slices.IndexFunc(info.Indexes, func(x db.IndexInfo) bool { return x.Name == name })
	if at < 0 {
		return x, false
	}
	return info.Indexes[at], true
}

// changesJSON is what a change did, or would do.
type changesJSON struct {
	IsDry           bool              `json:"dry_run,omitzero" help:"Nothing was changed: the numbers say what would go"`
	EdgesAdded      int64             `json:"edges_added"`
	EdgesRemoved    int64             `json:"edges_removed"`
	FirstEdges      []json.RawMessage `json:"first_edges,omitzero"`
	Indexes         []indexChangeJSON `json:"indexes"`
	Rows            rowsJSON          `json:"rows,omitzero" help:"What became of the edges given to add"`
	Vertices        int64             `json:"vertices"`
	VerticesChanged int64             `json:"vertices_changed,omitzero" help:"Vertices whose properties changed; left out if none"`
}

type indexChangeJSON struct {
	Index string `json:"index"`
	Made  int64  `json:"made"`
	Broke int64  `json:"broke"`
}

type rowsJSON struct {
	New       int64 `json:"new"`
	Replaced  int64 `json:"replaced"`
	Skipped   int64 `json:"skipped"`
	Unchanged int64 `json:"unchanged"`
}

// The types of what [Indexes], [Info] and [Changes] write as json.
var (
	IndexesType = column.ListOf(column.StructOf[IndexJSON]("")).Named("Indexes")
	InfoType    = column.StructOf[InfoJSON]("Graph", column.Required("indexes", IndexesType, ""),
		column.Optional("repeats", &column.Type{JSON: "string", Choices: []string{"stop", "skip", "keep"}}, ""))
	ChangesType = column.StructOf[changesJSON]("Changes", column.Optional("first_edges", column.ListOf(EdgeType), "In a dry run, up to 20 of the edges that would go"))
)

func indexesJSON(info db.Info) []IndexJSON {
	all := []IndexJSON{}
	for _, x := range info.Indexes {
		all = append(all, IndexJSON{x.Name, definitionText(x, info), x.Cycles, x.DiskBytes, x.IsOutdated, newLogJSON(x.Log)})
	}
	return all
}

// definitionText writes an index's lengths and rules as the flags that give them.
func definitionText(x db.IndexInfo, info db.Info) string {
	definition := x.Query.Only(index.Defining)
	return definition.Text(info.TimeUnit)
}

// Indexes lists a graph's indexes as text or json.
func Indexes(w io.Writer, format string, info db.Info) error {
	if format == "json" {
		return textual.WriteJSON(w, indexesJSON(info))
	}
	rows := [][]string{{"index", "rules", "cycles", "size"}}
	hasLogs := slices.ContainsFunc(info.Indexes, func(x db.IndexInfo) bool { return x.Log.Keep > 0 })
	if hasLogs {
		rows[0] = append(rows[0], "log")
	}
	for _, x := range indexesJSON(info) {
		cycles := strconv.FormatInt(x.Cycles, 10)
		if x.IsOutdated {
			cycles = "outdated"
		}
		row := []string{textual.Name(x.Name), x.Rules, cycles, humanize.IBytes(uint64(x.DiskBytes)), cmp.Or(x.Log.words(), "none")}
		rows = append(rows, row[:len(rows[0])])
	}
	return Table(w, 2, rows)
}

// Rows says what has become of the rows that a command was given.
func Rows(r db.RowCounts) string {
	return fmt.Sprintf("rows: %s new, %s unchanged, %s replaced, %s skipped",
		humanize.Comma(r.New), humanize.Comma(r.Unchanged), humanize.Comma(r.Replaced), humanize.Comma(r.Skipped))
}

// Changes writes what a transaction did as text or json.
func Changes(w io.Writer, format string, c db.Changes) error {
	if format == "json" {
		report := changesJSON{
			EdgesAdded: c.EdgesAdded, EdgesRemoved: c.EdgesRemoved, Vertices: c.Vertices, VerticesChanged: c.VerticesChanged,
			Indexes: []indexChangeJSON{}, Rows: rowsJSON{c.Rows.New, c.Rows.Replaced, c.Rows.Skipped, c.Rows.Unchanged},
		}
		for _, x := range c.Indexes {
			report.Indexes = append(report.Indexes, indexChangeJSON(x))
		}
		return textual.WriteJSON(w, report)
	}
	var parts []string
	if c.EdgesAdded > 0 {
		parts = append(parts, "added "+Plural(c.EdgesAdded, "edge"))
	}
	if c.EdgesRemoved > 0 {
		parts = append(parts, "removed "+Plural(c.EdgesRemoved, "edge"))
	}
	if c.VerticesChanged > 0 {
		parts = append(parts, "changed the properties of "+Plural(c.VerticesChanged, "vertex"))
	}
	if parts == nil {
		parts = append(parts, "changed 0 edges")
	}
	if c.Vertices > 0 {
		parts = append(parts, Plural(c.Vertices, "vertex")+" more")
	} else if c.Vertices < 0 {
		parts = append(parts, Plural(-c.Vertices, "vertex")+" fewer")
	}
	text := strings.Join(parts, ", ") + "\n"
	if c.Rows != (db.RowCounts{New: c.Rows.New}) { // or the first line has said it
		text += Rows(c.Rows) + "\n"
	}
	for _, x := range c.Indexes {
		text += fmt.Sprintf("index %s: %s came, %s went\n", textual.Name(x.Index), Plural(x.Made, "cycle"), humanize.Comma(x.Broke))
	}
	_, err := io.WriteString(w, text)
	return err
}
