package edgefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/expression"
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
func (f *file) keepColumns(c *columns) error {
	named, allFound := c.findNamed(f.KeepNamed)
	// The query is about to fail, and its error lists the properties. A graph that lasts must not get them.
	keepAll := slices.Contains(f.Keep, "all") || (!allFound && f.Like == nil && !f.Live)
	for at := range c.width {
		if f.exported && strings.HasPrefix(c.name(at), vertexPrefix) {
			name := f.unescape(strings.TrimPrefix(c.name(at), vertexPrefix))
			c.ofVertices = append(c.ofVertices, keptColumn{at, name})
			continue
		}
		name, marked := strings.CutPrefix(c.name(at), propertyPrefix)
		wanted := keepAll || (f.Keep == nil && slices.Contains(f.reader.hints.keep, name))
		if marked || (wanted && !slices.Contains(c.taken(), at) && name != escapedColumn) {
			c.keep(at, f.unescape(name))
		}
	}
	for _, spec := range f.Keep {
		if spec == "all" {
			continue
		}
		at, err := f.findColumn(c, "Options.Keep", spec)
		if err != nil {
			return err
		}
		c.keep(at, f.unescape(strings.TrimPrefix(c.name(at), propertyPrefix)))
	}
	for _, column := range c.computed {
		named = append(named, column.at)
	}
	needed := slices.DeleteFunc(named, func(at int) bool { return slices.Contains(c.at[:], at) })
	if c.currency >= 0 {
		needed = append(needed, c.at[amountRole], c.currency)
	}
	names := c.propertyNames()
	for _, at := range needed {
		if at < len(names) && names[at] != "" { // as every column is, unless the file is empty
			c.keep(at, f.unescape(names[at]))
		}
	}
	return nil
}

// findNamed returns the columns that go by the names in a query, and whether each name means something.
func (c *columns) findNamed(wanted []string) (found []int, all bool) {
	names := c.propertyNames()
	all = true
	for _, name := range wanted {
		matches := expression.Find(names, strings.TrimPrefix(name, propertyPrefix))
		found = append(found, matches...)
		all = all && (matches != nil || slices.Contains(namesOfEveryEdge, name))
	}
	return found, all
}

func (c *columns) keep(at int, name string) {
	if c.keeps(at) {
		return
	}
	if slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.name == name }) {
		name = withPosition(name, at)
	}
	c.kept = append(c.kept, keptColumn{at, name})
}

func (c *columns) keeps(at int) bool {
	return slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.at == at })
}

// propertyNames returns for each position the name that its column has as a property or as a
// variable, or "" if there is no column.
func (c *columns) propertyNames() []string {
	return distinctNames(c.allNames())
}

// distinctNames takes the mark of a property off each name, and tells those that repeat apart.
func distinctNames(header []string) []string {
	names := make([]string, len(header))
	seen := map[string]bool{}
	for at, name := range header {
		name = strings.TrimPrefix(name, propertyPrefix)
		if seen[name] && name != "" {
			name = withPosition(name, at)
		}
		names[at], seen[name] = name, true
	}
	return names
}

func withPosition(name string, at int) string { return name + " (column " + strconv.Itoa(at+1) + ")" }

// unescape restores a text that an export has escaped.
func (f *file) unescape(text string) string {
	if f.escaped {
		return textual.Unescape(text)
	}
	return text
}
