package multi

// A range can hold a wanted total that no choice has: even amounts never make 37. Spelling out the choices would then
// try them all. But how a choice can go on depends only on its latest link and on its totals so far, and what is wanted
// only ever shrinks. So a beginning that has led nowhere is a *dead end* for all others that share those. Where many
// choices have equal totals, that bounds the work by the number of different ones.

const (
	// failuresBeforeDeadEnds spares small tables the bookkeeping.
	failuresBeforeDeadEnds = 64
	// mostDeadEnds bounds their memory. Then all are forgotten.
	mostDeadEnds = 1 << 16
)

// deadEnds holds those of one table.
type deadEnds struct {
	known    map[beginning]struct{}
	failures int
	// judged counts the whole choices that have been visited, or turned away by their own amounts. Nothing can be
	// learnt from a beginning that has led to one.
	judged int
}

// beginning is what matters of the links that have been chosen up to a row.
type beginning struct {
	position, link int32
	totals         [3]Range // of a sum, a product and a goal, as far as there are such
}

// spellOn is [solver.spell] for the rows after a link that has just been chosen.
func (s *solver) spellOn(position, link int, visit LinkVisitor) bool {
	if len(s.totals) == 0 || position == len(s.table)-1 {
		return s.spell(position+1, visit)
	}
	d, b := &s.deadEnds, beginning{position: int32(position), link: int32(link)}
	for i := range s.totals {
		b.totals[i] = s.totals[i].before[position+1]
	}
	if _, isDead := d.known[b]; isDead {
		return true
	}
	judged := d.judged
	more := s.spell(position+1, visit)
	if d.judged == judged {
		d.add(b)
	}
	return more
}

func (d *deadEnds) add(b beginning) {
	d.failures++
	if d.failures < failuresBeforeDeadEnds {
		return
	}
	if d.known == nil || len(d.known) == mostDeadEnds {
		d.known = map[beginning]struct{}{}
	}
	d.known[b] = struct{}{}
}
