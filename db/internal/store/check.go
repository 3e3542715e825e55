package store

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Check returns the faults of the graph, without its indexes. From then on the view reads the
// store itself, not what other views have kept in memory.
func (v *View) Check(ctx context.Context) (faults []error) {
	v.forgetCache()
	live, err := v.CheckNames(ctx)
	for _, err := range []error{err, v.checkLists(ctx, live), v.checkEdges(ctx), v.checkVertexValues(ctx, live)} {
		if err != nil {
			faults = append(faults, err)
		}
	}
	return faults
}

func (v *View) checkLists(ctx context.Context, live []bool) error {
	if err := v.edges.Check(ctx); err != nil || live == nil {
		return err
	}
	return v.edges.ScanPairs(ctx, layers.Out, func(page []pairs.Entry) error {
		for _, e := range page {
			if !live[e.Pair.Vertex()] || !live[e.Pair.Neighbor()] {
				return codec.Damaged("a removed vertex has an edge")
			}
		}
		return nil
	})
}

func (v *View) checkEdges(ctx context.Context) error {
	var found Record
	v.edges.Uncounted = true
	defer func() { v.edges.Uncounted = false }()
	keys := spill.NewRecords(spill.Space{Memory: checkMemory, Context: ctx}, true)
	defer keys.Close()
	err := v.ScanEdges(ctx, func(l cycles.Link, d *Attributes) error {
		found.Edges++
		if l.Serial > 0 {
			found.Tally(new(columns.NewRow(IDOf(l).row(), d.Amount, d.Label, false)), 1)
		}
		if l.Time != NoTime && l.Time < v.Earliest {
			return codec.Damaged("an edge is earlier than any should be")
		}
		if (d.Key != "") != v.Keyed {
			return codec.Damaged("only some edges have a key")
		}
		if v.Keyed {
			if err := keys.Add([]byte(d.Key)); err != nil {
				return err
			}
		}
		if l.Serial > v.Serials || (l.Serial > 0) == d.Bare() {
			return codec.Damaged("an edge has a wrong serial number")
		}
		return nil
	})
	counts := func(r *Record) [5]int64 { return [...]int64{r.Edges, r.Attributed, r.Timed, r.Valued, r.Labeled} }
	if err == nil && counts(&found) != counts(v.Record) {
		return codec.Damaged("the edges, and those with attributes, times, amounts and labels, number %v and should number %v", counts(&found), counts(v.Record))
	}
	if err != nil {
		return err
	}
	var previous []byte
	return keys.Drain(func(key []byte) error {
		if bytes.Equal(key, previous) {
			return codec.Damaged("two edges have the key %.40q", key)
		}
		previous = append(previous[:0], key...)
		return context.Cause(ctx)
	})
}

// checkMemory is what sorting the keys may take.
const checkMemory = 64 << 20

func (v *View) checkVertexValues(ctx context.Context, live []bool) error {
	return v.ScanVertexValues(ctx, func(id uint32, property, _ string) error {
		if live != nil && !live[id] {
			return codec.Damaged("a removed vertex has the property %.40q", property)
		}
		return nil
	})
}

// Fingerprint returns a digest of the names in the order of their ids, of the edges, and of the
// vertices' properties.
func (v *View) Fingerprint(ctx context.Context) (string, error) {
	hash := sha256.New()
	out, p := bufio.NewWriter(hash), new(codec.Packer) // a hash takes every write
	_, _ = fmt.Fprintln(out, v.Undirected, int64(v.TimeUnit), v.IDs, v.Vertices)
	err := v.ScanNames(ctx, func(name string, _ uint32) { _, _ = out.Write(codec.AppendText(out.AvailableBuffer(), name)) })
	if err != nil {
		return "", err
	}
	err = v.ScanEdges(ctx, func(l cycles.Link, d *Attributes) error {
		value := append(asInFormat1(p, d), d.Key...)
		_, err := out.Write(append(binary.AppendUvarint(IDOf(l).row().Append(out.AvailableBuffer()), uint64(len(value))), value...))
		return err
	})
	if err == nil {
		err = v.ScanVertexValues(ctx, func(id uint32, property, value string) error {
			_, err := out.Write(codec.AppendText(codec.AppendText(binary.AppendUvarint(out.AvailableBuffer(), uint64(id)), property), value))
			return err
		})
	}
	err = cmp.Or(err, out.Flush())
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
}

// asInFormat1 returns an edge's attributes, without the time, as format 1 stores them. They are valid until the
// packer's next use. Fingerprints rest on these bytes in every format.
func asInFormat1(p *codec.Packer, d *Attributes) []byte {
	p.Reset()
	if d.Amount != "" || d.Label != "" || len(d.Properties) > 0 {
		p.Array(3)
		p.Text(d.Amount)
		p.Text(d.Label)
		p.TextMap(d.Properties)
	}
	return p.Bytes()
}
