package store

import (
	"context"
	"maps"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// storedLog is the log of a graph as last committed. It is read when the first view needs it.
type storedLog struct {
	once sync.Once
	log  layers.Log
	err  error
}

// heldLog returns a log that need not be read.
func heldLog(log layers.Log) *storedLog {
	l := &storedLog{log: log}
	l.once.Do(func() {})
	return l
}

func (l *storedLog) get(reader pebble.Reader, r *Record) (layers.Log, error) {
	l.once.Do(func() {
		var changes []layers.Change
		changes, l.err = readLog(reader, r)
		l.log = layers.NewLog(changes)
	})
	return l.log, l.err
}

func readLog(reader pebble.Reader, r *Record) (changes []layers.Change, err error) {
	if r.Logged == 0 {
		return nil, nil
	}
	var found uint32
	err = disk.Scan(reader, r.Area.logKey(0), r.Area.logKey(r.Logged), func(_, value []byte) (err error) {
		found++
		changes, err = layers.DecodeChanges(changes, value, r.IDs)
		return err
	})
	if err == nil && found != r.Logged {
		return nil, codec.Damaged("the log of graph %q holds %d commits, and should hold %d", r.Name, found, r.Logged)
	}
	return changes, err
}

// logChanges makes the transaction's log part of the commit: as one more record, or if the log has grown
// beyond a length, as a layer.
func (t *Txn) logChanges(longest int) error {
	log := &t.edges.Log
	if own := log.Changes[t.ownChanges:]; len(log.Changes) <= longest {
		if len(own) == 0 {
			return nil
		}
		t.Logged++
		return t.batch.Set(t.Area.logKey(t.Logged-1), layers.EncodeChanges(own), nil)
	}
	if err := t.writeLayer(log.Changes); err != nil {
		return err
	}
	log.TakeBack(t.ownChanges) // older views go on with it
	*log, t.ownChanges = layers.NewLog(nil), 0
	logged := t.Logged
	t.Logged = 0
	if logged == 0 {
		return nil
	}
	return t.batch.DeleteRange(t.Area.logKey(0), t.Area.logKey(logged), nil)
}

// shortenLogs turns the long logs into layers, so that the next process has little to read before it
// starts. No transaction may be open. If it fails, a log merely stays long.
func (s *Store) shortenLogs() {
	s.writer <- struct{}{}
	defer func() { <-s.writer }()
	for name, g := range maps.Clone(s.catalog) {
		if g.record.Logged == 0 {
			continue
		}
		base, err := s.view(name, func() {})
		if err != nil {
			continue
		}
		t := s.newTxn(context.Background(), base, func() {})
		if len(base.edges.Log.Changes) > s.thresholds.LeftInLog {
			_ = t.commit(0)
		}
		t.Close()
	}
}
