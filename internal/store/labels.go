package store

import (
	"strings"
	"sync"
	"sync/atomic"
)

// labels numbers the labels that edges have had since the store was opened, from 1.
type labels struct {
	mu      sync.Mutex
	numbers map[string]uint32
	texts   atomic.Pointer[[]string] // only ever appended to
}

func (l *labels) number(label string) uint32 {
	if label == "" {
		return 0
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	number, known := l.numbers[label]
	if !known {
		var texts []string
		if old := l.texts.Load(); old != nil {
			texts = *old
		}
		texts = append(texts, strings.Clone(label))
		number = uint32(len(texts))
		remember(&l.numbers, texts[number-1], number)
		l.texts.Store(&texts)
	}
	return number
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
		s.publish(catalog{name: {g.record, &cache{}}})
	}
}
