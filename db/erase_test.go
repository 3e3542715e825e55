package db_test

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// secret is part of all that must be erased. Names that begin with it are the last of their tables, and so their bounds.
const secret = "zQ7xKw9"

// filesWithSecret searches the bytes of each file, and the keys and values of each table, also those that are deleted.
func filesWithSecret(t *testing.T, disk *vfs.MemFS) (paths []string) {
	t.Helper()
	files := copyOf(disk, 100, 0)
	eachFile(t, files, "/db", func(path string, _ int64) {
		file := must1(files.Open(path))
		defer file.Close()
		data := must1(io.ReadAll(file))
		if strings.HasSuffix(path, ".sst") {
			data = append(data, decodedTable(t, data)...)
		}
		if bytes.Contains(data, []byte(secret)) {
			paths = append(paths, path)
		}
	})
	return paths
}

func decodedTable(t *testing.T, table []byte) (text []byte) {
	t.Helper()
	var defaults pebble.Options
	defaults.EnsureDefaults()
	reader, err := sstable.NewMemReader(table, sstable.ReaderOptions{KeySchemas: defaults.KeySchemas})
	if err != nil { // it is still being written
		return nil
	}
	defer reader.Close()
	it := must1(reader.NewIter(sstable.NoTransforms, nil, nil, sstable.AssertNoBlobHandles))
	defer it.Close()
	for entry := it.First(); entry != nil; entry = it.Next() {
		value, _, err := entry.Value(nil)
		must(t, err)
		text = append(append(text, entry.K.UserKey...), value...)
	}
	return text
}

func secretEdges(round int) (edges []db.Edge) {
	for i := range 9 {
		edges = append(edges, db.Edge{From: fmt.Sprint(i), To: fmt.Sprint(i + 1), Key: fmt.Sprint(round, "/", i)}, db.Edge{
			From: secret, To: fmt.Sprint(i), Time: time.Unix(int64(i), 0), Label: secret + "label", Key: fmt.Sprint(secret, round, i),
			Properties: map[string]string{"note": secret + "note"},
		})
	}
	return edges
}

func TestNoFileHoldsARemovedVertexAfterOptimize(t *testing.T) {
	for variant := range 8 {
		reopens, loaded, isRead := variant&1 != 0, variant&2 != 0, variant&4 != 0
		t.Run(fmt.Sprintf("reopens %v loaded %v read %v", reopens, loaded, isRead), func(t *testing.T) {
			files := vfs.NewCrashableMem()
			d := must1(db.OpenOn(files, false))
			update := func(graph string, change func(*db.Tx)) {
				must(t, must1(d.Graph(graph)).Update(t.Context(), func(tx *db.Tx) error { change(tx); return nil }))
			}
			pause := func() {
				if reopens {
					must(t, d.Close())
					d = must1(db.OpenOn(files, false))
				}
			}
			var first []db.Edge
			if loaded {
				first = secretEdges(0)
			}
			must1(d.Load(t.Context(), "before", nil))
			must1(d.LoadFrom(t.Context(), "g", db.NewSource(sequence(first), db.Schema{Vocabulary: db.Vocabulary{Labels: []string{secret + "label"}}}), nil))
			must1(d.Load(t.Context(), "after", nil))
			must(t, must1(d.Graph("g")).CreateIndex(t.Context(), "x", query.Query{MaxLength: 3}, nil))
			for round := 1; round < 5; round++ {
				update("g", func(tx *db.Tx) {
					for _, e := range secretEdges(round)[:1+round*round] {
						must(t, tx.Add(e))
					}
					must(t, tx.SetVertex(db.Vertex{Name: secret, Properties: map[string]string{"owner": fmt.Sprint(secret, round)}}))
				})
				for _, other := range []string{"before", "after"} {
					update(other, func(tx *db.Tx) { must(t, tx.Add(db.Edge{From: "a", To: fmt.Sprint(round)})) })
				}
				pause()
			}
			update("g", func(tx *db.Tx) { must1(tx.RemoveVertex(secret)) })
			pause()
			if filesWithSecret(t, files) == nil {
				t.Fatal("the search finds nothing even before")
			}
			g := must1(d.Graph("g"))
			next, stop := iter.Pull2(g.Edges(t.Context()))
			if isRead {
				_, err, _ := next()
				must(t, err)
			}
			must(t, g.Optimize(t.Context(), 0))
			if _, err, _ := next(); err != nil {
				t.Fatal(err)
			}
			stop()
			for began := time.Now(); isRead && filesWithSecret(t, files) != nil && time.Since(began) < 10*time.Second; {
				time.Sleep(5 * time.Millisecond)
			}
			if paths := filesWithSecret(t, files); paths != nil {
				t.Errorf("while it is open: %v", paths)
			}
			must(t, d.Check(t.Context()))
			must(t, d.Close())
			if paths := filesWithSecret(t, files); paths != nil {
				t.Errorf("once it is closed: %v", paths)
			}
			if state := must1(contents(t.Context(), files, true)); strings.Count(state, "before") != 4 || strings.Count(state, "after") != 4 {
				t.Errorf("the other graphs have changed: %s", state)
			}
		})
	}
}
