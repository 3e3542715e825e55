package intern

import (
	"slices"
	"strings"
)

// nameList holds copies of names end to end in blocks, so that the collector has no pointer to
// follow for each while a load reads its source.
type nameList struct {
	full    []string
	open    strings.Builder
	lengths []uint32
}

func (l *nameList) len() int { return len(l.lengths) }

// add appends a name, and returns its copy.
func (l *nameList) add(name string) string {
	const blockSize = 32 << 10
	if l.open.Cap()-l.open.Len() < len(name) {
		l.full = append(l.full, l.open.String())
		l.open.Reset()
		l.open.Grow(max(blockSize, len(name)))
	}
	start := l.open.Len()
	l.open.WriteString(name)
	l.lengths = append(l.lengths, uint32(len(name)))
	return l.open.String()[start:]
}

// all returns the names in order.
func (l *nameList) all() []string {
	names := make([]string, len(l.lengths))
	blocks := append(slices.Clone(l.full), l.open.String())
	for i, length := range l.lengths {
		for len(blocks[0]) < int(length) {
			blocks = blocks[1:]
		}
		names[i] = blocks[0][:length]
		blocks[0] = blocks[0][length:]
	}
	return names
}
