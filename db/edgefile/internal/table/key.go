package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// The columns by which an export gives its keys.
const (
	// KeyColumn holds them. In any other file that name means nothing.
	KeyColumn = "key"
	// KeyOfEndsColumn says that the graph is keyed by [db.KeyOfEnds].
	KeyOfEndsColumn = "lcdb_key"
)

// backPart is added to the key of a row for its edge back.
const backPart = "back"

var keyOption = message.Option("Key")

// assignKey finds the columns of the key: those that the option names, or that an export or the graph has for it.
func (f *File) assignKey(c *Columns, rows int) (err error) {
	remembered, exported := f.Usual["key"], -1
	if f.Exported {
		exported = slices.Index(c.header, KeyColumn)
	}
	isMarked := exported >= 0 && remembered == "" && slices.Contains(c.header, KeyOfEndsColumn)
	switch {
	case f.Key == scan.None:
	case cmp.Or(f.Key, remembered) == db.KeyOfEnds || (f.Key == "" && isMarked):
		c.keyOfEnds = true
	case f.Key != "":
		c.key, err = f.findParts(c, keyOption, f.Key)
		// Only a file that lacks the graph's column can have renamed it.
		if known := rememberedKey(remembered, c.allNames()); err == nil && remembered != "" && known != nil && !slices.Equal(known, c.key) {
			return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the graph's key is %.60q, which this file has too, so rows under another key would be stored twice; leave out %v",
				remembered, keyOption)
		}
	case exported >= 0:
		c.key = []int{exported}
	case remembered != "":
		c.key = rememberedKey(remembered, c.allNames())
		if c.key == nil && rows > 0 && !f.Removal {
			return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the graph's key is %.60q, and this file has no such column; %v",
				remembered, keyOption.Set("the column that holds it"))
		}
	}
	c.keyOnly = f.Removal && c.key != nil
	return err
}

// rememberedKey returns the positions of the one or more columns that a graph has for its key, or nil.
func rememberedKey(key string, names []string) []int {
	if slices.Contains(names, key) || key == "" {
		return positionsOf([]string{key}, names)
	}
	parts := SplitSpec(key)
	if parts == nil {
		parts = []string{key}
	}
	var positions []int
	for _, part := range parts {
		at := slices.Index(names, part)
		if at < 0 && !amounttext.IsNumber(part) {
			at = namedColumn(part, names)
		}
		if at < 0 {
			return nil
		}
		positions = append(positions, at)
	}
	return positions
}

// namesKey reports whether a row is the header of edges to remove by their keys.
func (f *File) namesKey(r scan.Row) bool {
	key := cmp.Or(f.Key, f.Usual["key"])
	return f.Removal && key != "" && key != db.KeyOfEnds && rememberedKey(key, r.Cells) != nil
}

// keyAlone returns the columns of the key that are not to be guessed for a role. Of several, one with a usual name
// may be: a key such as date+number leaves the edges their times.
func (c *Columns) keyAlone() []int {
	return slices.DeleteFunc(slices.Clone(c.key), func(at int) bool { return len(c.key) > 1 && hasUsualName([]string{c.Name(at)}) })
}

// holdsKey reports whether a column says nothing that the key does not.
func (f *File) holdsKey(c *Columns, at int) bool {
	return slices.Contains(c.key, at) || (f.Exported && (c.Name(at) == KeyOfEndsColumn || (c.keyOfEnds && c.Name(at) == KeyColumn)))
}

// recordKey notes the key, once the ends are known.
func (f *File) recordKey(c *Columns) {
	if slices.Equal(c.key, c.At[:TargetRole+1]) && f.Usual["key"] == "" {
		c.key, c.keyOfEnds = nil, true
	}
	name := strings.Clone(c.joinedName(c.key))
	if c.keyOfEnds {
		name, f.Graph.endKeysIn = db.KeyOfEnds, cmp.Or(f.Graph.endKeysIn, f.Summary.Name)
	}
	if name != "" {
		f.Summary.Columns["key"] = name
		f.Graph.Known.Columns["key"] = cmp.Or(f.Graph.Known.Columns["key"], name)
	}
}

// ignoresDirection reports whether the edges read from now on are for an undirected graph.
func (f *File) ignoresDirection() bool {
	return f.Undirected || f.Graph.UndirectedIn != "" || (f.Like != nil && f.Like.Undirected)
}

// readKey gives an edge, whose ends are known, the key of its row.
func (t *Table) readKey(r scan.Row, e *db.Edge) error {
	var room [4]string
	parts := room[:0]
	for _, at := range t.key {
		// Rows that shared a word such as NULL would replace each other.
		if cell := r.Cells[at]; cell == "" || (len(t.key) == 1 && IsMissing(cell) && !t.file.Exported) {
			return t.file.Fault(scan.ErrBadRow, r.Line, "the row has no key: %s is %s", t.Name(at), cmp.Or(cell, "empty"))
		}
		parts = append(parts, r.Cells[at])
	}
	if t.keyOfEnds {
		parts = append(parts, e.From, e.To)
		if e.To < e.From && t.file.ignoresDirection() {
			slices.Reverse(parts)
		}
	}
	e.Key = t.workspace.joinKey(parts)
	if len(e.Key) > db.MaxNameLength {
		return t.file.Fault(scan.ErrBadRow, r.Line, "the key %.40q... is longer than %d bytes", e.Key, db.MaxNameLength)
	}
	return nil
}

// joinKey is [db.JoinKey], with one allocation for many keys.
func (w *workspace) joinKey(parts []string) string {
	const blockSize = 4 << 10
	if len(parts) == 1 {
		return parts[0]
	}
	size := 0
	for _, part := range parts {
		if strings.IndexByte(part, '+') >= 0 || strings.IndexByte(part, '"') >= 0 {
			return db.JoinKey(parts...)
		}
		size += len(part) + 1
	}
	if w.keys == nil || w.keys.Cap()-w.keys.Len() < size {
		w.keys = new(strings.Builder)
		w.keys.Grow(max(size, blockSize))
	}
	start := w.keys.Len()
	for _, part := range parts {
		w.keys.WriteString(part)
		w.keys.WriteByte('+')
	}
	return w.keys.String()[start : start+size-1]
}

// keyBack returns the key of the edge back that a row gives besides e.
func (t *Table) keyBack(e *db.Edge) string {
	switch {
	case t.keyOfEnds:
		return db.EndsKey(e.To, e.From, t.file.ignoresDirection())
	case e.Key == "":
		return ""
	}
	return t.workspace.joinKey([]string{e.Key, backPart})
}

// emitKey hands on the edges to remove that a row names by its key.
func (t *Table) emitKey(r scan.Row) error {
	f := t.file
	if kind := t.kind; kind >= 0 && strings.HasSuffix(r.Cells[kind], "vertex") {
		return nil
	}
	var e db.Edge
	if err := t.readKey(r, &e); err != nil {
		return err
	}
	reverse := cmp.Or(f.Reverse, f.Graph.Hints.reverse, scan.None)
	if err := f.yield(e); err != nil || reverse == scan.None || f.Exported {
		return err
	}
	return f.yield(db.Edge{Key: t.keyBack(&e)})
}
