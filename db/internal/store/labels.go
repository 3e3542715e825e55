package store

import (
	"strings"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/internal/text/intern"
)

// labels numbers the labels that edges have had since the store was opened, from 1.
type labels struct {
	mu      sync.Mutex
	numbers intern.Table             // one less than theirs
	texts   atomic.Pointer[[]string] // only ever appended to
}

func (l *labels) number(label string) uint32 {
	if label == "" {
		return 0
	}
	var room [1]uint32
	return l.appendNumbers(room[:0], []string{label})[0]
}

// appendNumbers appends the number of each label, which is zero for an empty one.
func (l *labels) appendNumbers(dst []uint32, labels []string) []uint32 {
	l.mu.Lock()
	defer l.mu.Unlock()
	known, start := l.numbers.Len(), len(dst)
	dst = l.numbers.AppendNumbers(dst, labels)
	for i, label := range labels {
		number := &dst[start+i]
		if int(*number) == known {
			l.keep(label)
			known++
		}
		*number++
		if label == "" {
			*number = 0
		}
	}
	return dst
}

func (l *labels) keep(label string) {
	var texts []string
	if old := l.texts.Load(); old != nil {
		texts = *old
	}
	l.texts.Store(new(append(texts, strings.Clone(label))))
}

// Label returns the text for the number in a link that the view has handed out.
func (v *View) Label(number uint32) string {
	if number == 0 {
		return ""
	}
	return (*v.cache.labels.texts.Load())[number-1]
}

// forgetUnusedLabels gives a graph a fresh cache once most of the numbered labels must be those of edges
// that were removed or never committed. The caller holds the writer's token.
func (s *Store) forgetUnusedLabels(name string) {
	const tolerated = 4096
	g := s.catalog[name]
	if g == nil {
		return
	}
	if texts := g.cache.labels.texts.Load(); texts != nil && int64(len(*texts)) > tolerated+2*g.record.Labeled {
		s.publish(catalog{name: {g.record, &cache{}, g.log}})
	}
}
