package cli

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// setFlags give vertices, and properties to set on each of them. They are checked as they are parsed,
// so that none is refused after others have been set.
type setFlags struct {
	names      []string
	properties map[string]string
}

func addSetFlags(cmd *cobra.Command) *setFlags {
	f := &setFlags{properties: map[string]string{}}
	console.ParsedFlag(cmd, &f.names, "vertex", "V", "a vertex, which is added if it is new (repeatable)", func(name string) ([]string, error) {
		return append(f.names, name), checkName(name)
	})
	console.ParsedFlag(cmd, &f.properties, "set", "NAME=VALUE", "a property of each --vertex; no VALUE takes it away (repeatable)", f.withProperty)
	return f
}

func (f *setFlags) withProperty(text string) (map[string]string, error) {
	name, value, found := strings.Cut(text, "=")
	if !found || !utf8.ValidString(value) {
		return nil, errors.New("write NAME=VALUE in UTF-8, or NAME= to take a property away")
	}
	if earlier, repeated := f.properties[name]; repeated && earlier != value {
		return nil, fmt.Errorf("%.40q is set to %.40q already; each --set holds for every --vertex, so use a command for each value", name, earlier)
	}
	f.properties[name] = value
	return f.properties, checkName(name)
}

func checkName(name string) error {
	if name == "" || len(name) > db.MaxNameLength || !utf8.ValidString(name) {
		return fmt.Errorf("a name is 1 to %d bytes of UTF-8", db.MaxNameLength)
	}
	return nil
}

func (f *setFlags) set(tx *db.Tx) error {
	for _, name := range f.names {
		if err := tx.SetVertex(db.Vertex{Name: name, Properties: f.properties}); err != nil {
			return err
		}
	}
	return nil
}

// setVertices sets the properties that a reader has found. If they come from tables and the graph
// knew none of the vertices, the names may be from the wrong column, and it says so.
func (a *app) setVertices(tx *db.Tx, reader *edgefile.Reader, fromTables bool) error {
	before, err := tx.Info()
	if err != nil {
		return err
	}
	listed, example := int64(0), ""
	for v, err := range reader.VertexProperties() {
		if err == nil {
			err = tx.SetVertex(v)
		}
		if err != nil {
			return err
		}
		listed++
		example = v.Name
	}
	if !fromTables || listed == 0 || before.Edges == 0 {
		return nil
	}
	after, err := tx.Info()
	if err == nil && after.Vertices-before.Vertices == listed {
		a.Say("note: none of the listed vertices, such as %.40q, was in the graph; pass --vertex-id if another column names them", example)
	}
	return err
}
