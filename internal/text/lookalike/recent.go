package lookalike

import "strings"

// Recent finds twins among the names of a stream, in bounded memory: it forgets a name that has not come
// while [generationSize] bytes of others have. The zero value has met none.
type Recent struct {
	young, old map[string]string // the first name of each plain form; a further one has its form and itself as its key
	size       int               // of young
	key        []byte
}

const (
	generationSize = 16 << 20
	entrySize      = 80 // besides the texts
)

// Meet takes the next name. If that is new and has an earlier twin, it returns the two in their order.
func (r *Recent) Meet(name string) (pair [2]string, difference Difference, found bool) {
	r.key = appendPlainForm(r.key[:0], name)
	first, _ := r.keep(name)
	if first == name {
		return pair, 0, false
	}
	r.key = append(append(r.key, '\n'), name...) // no plain form has a line break
	if _, isNew := r.keep(name); !isNew {
		return pair, 0, false
	}
	pair = [2]string{first, name}
	return pair, differenceOf(pair), true
}

// keep returns the name that r.key has, after it has given it this one if it had none.
func (r *Recent) keep(name string) (kept string, isNew bool) {
	if kept, has := r.young[string(r.key)]; has {
		return kept, false
	}
	kept, has := r.old[string(r.key)]
	if !has {
		kept = strings.Clone(name)
	}
	if r.young == nil || r.size > generationSize {
		r.young, r.old, r.size = map[string]string{}, r.young, 0
	}
	r.young[string(r.key)] = kept
	r.size += entrySize + len(r.key) + len(kept)
	return kept, !has
}
