package render

import (
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// Check refuses a query that asks for more than the format has a place for.
func (s Style) Check(q query.Query) error {
	if q.Show != nil && slices.Contains([]string{"tsv", "dot", "svg"}, s.Format) {
		return message.New("%w: %s has no place for %v; choose text, csv or jsonl", query.ErrInvalid, s.Format, message.Rule("Show"))
	}
	return nil
}

// shownProperties returns the properties of vertices that a query shows.
func shownProperties(info db.Info, q query.Query) (shown []string) {
	for at, property := range info.VertexProperties {
		if slices.ContainsFunc(q.Show, func(name string) bool {
			found := expression.Find(info.VertexProperties, name)
			return slices.Contains(found, at) || (found == nil && name == "all")
		}) {
			shown = append(shown, property)
		}
	}
	return shown
}

// propertyWords writes each property as name=value, in order of name.
func propertyWords(properties map[string]string) (words []string) {
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		words = append(words, textual.Name(name)+"="+textual.Name(properties[name]))
	}
	return words
}

// appendVertexText appends a line for each vertex of a cycle that has properties to show.
func appendVertexText(dst []byte, c db.Cycle) []byte {
	var rows [][]string
	names := c.Vertices()
	for i, properties := range c.Properties() {
		if len(properties) > 0 {
			rows = append(rows, []string{"  ", textual.Name(names[i]), strings.Join(propertyWords(properties), "  ")})
		}
	}
	return appendTable(dst, 3, rows)
}

const shownHelp = "What show asks for, of each vertex"

// shownMember declares the member that has an object for each vertex, if there are any.
func shownMember[T any](shown func(*T) []map[string]string) column.Column[T] {
	return column.Nested("vertex_properties", column.ListOf(PropertiesType), shownHelp, func(dst []byte, item *T) []byte {
		return appendList(dst, shown(item), func(dst []byte, properties *map[string]string) []byte {
			return textual.AppendJSONObject(dst, *properties)
		})
	}).Optional()
}
