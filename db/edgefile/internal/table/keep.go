package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// keptColumn is a column whose cells become a property.
type keptColumn struct {
	at   int
	name string
}

// namesOfEveryEdge are what a query can name whatever the columns are called.
var namesOfEveryEdge = []string{"from", "to", "time", "amount", "label", "source", "target"}

// keepColumns chooses the columns that become properties of edges.
func (f *File) keepColumns(c *Columns, _ []scan.Row) error {
	named, allFound := c.findNamed(f.KeepNamed)
	// The query is about to fail, and its error lists the properties. A graph that lasts must not get them.
	hints := &f.Graph.Hints
	hints.keepsAll = hints.keepsAll || slices.Contains(f.Keep, "all")
	hints.keepsChosen = hints.keepsChosen || f.Keep != nil
	keepAll := slices.Contains(f.Keep, "all") || (f.Keep == nil && hints.keepsAll) || (!allFound && f.Like == nil && !f.Live)
	for at := range c.width {
		if f.Exported && strings.HasPrefix(c.Name(at), VertexPrefix) {
			name := f.Unescape(strings.TrimPrefix(c.Name(at), VertexPrefix))
			c.ofVertices = append(c.ofVertices, keptColumn{at, name})
			continue
		}
		name, marked := strings.CutPrefix(c.Name(at), PropertyPrefix)
		wanted := (keepAll && !f.holdsKey(c, at)) || (f.Keep == nil && slices.Contains(f.Graph.Hints.Keep, name))
		wanted = wanted && (!f.Exported || !f.holdsKey(c, at)) // an export marks its properties, even one called key
		if marked || (wanted && !slices.Contains(c.taken(), at) && name != EscapedColumn) {
			c.keep(at, f.Unescape(name))
		}
	}
	for _, spec := range f.Keep {
		if spec == "all" {
			continue
		}
		at, err := f.findColumn(c, message.Option("Keep"), spec)
		if err != nil {
			return err
		}
		c.keep(at, f.Unescape(strings.TrimPrefix(c.Name(at), PropertyPrefix)))
	}
	for _, column := range c.Computed {
		named = append(named, column.At)
	}
	needed := slices.DeleteFunc(named, func(at int) bool { return slices.Contains(c.At[:], at) })
	if c.currency >= 0 {
		needed = append(needed, c.At[amountRole], c.currency)
	}
	names := c.propertyNames()
	for _, at := range needed {
		if at < len(names) && names[at] != "" { // as every column is, unless the file is empty
			c.keep(at, f.Unescape(names[at]))
		}
	}
	f.reportNewColumns(c)
	return nil
}

// reportNewColumns tells of the columns that are left out and that the graph's files did not have, unless
// the user has chosen what to keep.
func (f *File) reportNewColumns(c *Columns) {
	hints := &f.Graph.Hints
	if f.Like == nil || hints.header == nil || hints.keepsChosen || f.Exported || f.Removal {
		return
	}
	var dropped []string
	read := c.Read()
	for at, name := range c.header {
		if name != "" && name != EscapedColumn && !c.Keeps(at) && !slices.Contains(read, at) && !slices.Contains(hints.header, name) {
			dropped = append(dropped, name)
		}
	}
	if dropped != nil {
		f.Notify(c.HeaderLine, "left out %s, which the graph's earlier files did not have; %v to store every column",
			Excerpt(dropped), message.Option("Keep").Set("all"))
	}
}

// findNamed returns the columns that go by the names in a query, and whether each name means something.
func (c *Columns) findNamed(wanted []string) (found []int, all bool) {
	names := c.propertyNames()
	all = true
	for _, name := range wanted {
		matches := expression.Find(names, strings.TrimPrefix(name, PropertyPrefix))
		found = append(found, matches...)
		all = all && (matches != nil || slices.Contains(namesOfEveryEdge, name))
	}
	return found, all
}

func (c *Columns) keep(at int, name string) {
	if c.Keeps(at) {
		return
	}
	if slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.name == name }) {
		name = WithPosition(name, at)
	}
	c.kept = append(c.kept, keptColumn{at, name})
}

// Keeps reports whether a column becomes a property.
func (c *Columns) Keeps(at int) bool {
	return slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.at == at })
}

// propertyNames returns for each position the name that its column has as a property or as a
// variable, or "" if there is no column.
func (c *Columns) propertyNames() []string {
	return distinctNames(c.allNames())
}

// distinctNames takes the mark of a property off each name, and tells those that repeat apart.
func distinctNames(header []string) []string {
	names := make([]string, len(header))
	seen := map[string]bool{}
	for at, name := range header {
		name = strings.TrimPrefix(name, PropertyPrefix)
		if seen[name] && name != "" {
			name = WithPosition(name, at)
		}
		names[at], seen[name] = name, true
	}
	return names
}

// WithPosition tells apart columns of one name.
func WithPosition(name string, at int) string { return name + " (column " + strconv.Itoa(at+1) + ")" }

// Unescape restores a text that an export has escaped.
func (f *File) Unescape(text string) string {
	if f.Escaped {
		return textual.Unescape(text)
	}
	return text
}
