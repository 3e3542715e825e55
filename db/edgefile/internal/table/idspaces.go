package table

import (
	"cmp"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Under Neo4j's headers, such as :START_ID(User),:END_ID(Film), the user 7 and the film 7 are two vertices.
// A graph has one space of names, so an id may occur in only one of these spaces.

// idSpace returns the space that a column's name gives, or "".
func idSpace(column string) string {
	_, space, _ := strings.Cut(column, "_ID(")
	space, _, _ = strings.Cut(space, ")")
	return strings.Clone(space)
}

// watchIDSpaces makes the file stop before an edge with an id that any input had in another space.
func (f *File) watchIDSpaces(c *Columns, _ []scan.Row) error {
	from, to := idSpace(c.Name(c.At[SourceRole])), idSpace(c.Name(c.At[TargetRole]))
	if f.Source != "" || (from == to && (from == "" || !f.Graph.HasSeveralInputs)) {
		return nil
	}
	if f.Like != nil && from != to {
		f.Notify(c.HeaderLine, "the graph keeps no id spaces, so an id that it has already is that vertex")
	}
	if f.Graph.spaceOfID == nil {
		f.Graph.spaceOfID = map[string]string{}
	}
	yield := f.Yield
	f.HasIDSpaces = true
	f.Yield = func(e db.Edge, err error) bool {
		if clash := cmp.Or(f.placeID(e.From, from), f.placeID(e.To, to)); clash != nil {
			yield(db.Edge{}, clash)
			return false
		}
		return yield(e, err)
	}
	return nil
}

func (f *File) placeID(id, space string) error {
	earlier, known := f.Graph.spaceOfID[id]
	if !known {
		f.Graph.spaceOfID[strings.Clone(id)] = space
	} else if earlier != space {
		return f.Fault(scan.ErrAmbiguous, f.Line, "%.40q is in the id spaces %.40q and %.40q; %v to give each end a prefix, or %v and %v if it is one vertex",
			id, earlier, space, message.Option("Define").Set(), SourceRole.Field(), TargetRole.Field())
	}
	return nil
}
