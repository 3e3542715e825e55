package lines

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Package db compares whole results with a plain loop. This holds the two printers to each other.
func TestPrintMatchesThePortableVersion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	text := func(most int) string { return strings.Repeat(string(rune('a'+rng.IntN(26))), 1+rng.IntN(most)) }
	for range 2000 {
		s := template{closed: rng.IntN(2) == 0, least: 2 * rng.Uint32N(8), separatorSize: 1, widest: 1 + rng.IntN(pieceSize)}
		s.closeSize = copy(s.close[:], text(cellSize))
		for _, p := range []*piece{&s.parts[0].before, &s.parts[0].after, &s.parts[1].before, &s.parts[1].after} {
			p.size = uint8(copy(p.text[:], text(s.widest)))
		}
		for v, rank := range rng.Perm(8) {
			var c cell
			c[cellSize-1] = byte(copy(c[:], text(cellSize-1)))
			if v > 0 && rng.IntN(20) == 0 {
				c[cellSize-1] = []byte{0, overflowed}[rng.IntN(2)]
			}
			s.cells, s.ranks = append(s.cells, c), append(s.ranks, uint32(2*rank+1)) // names differ, so ranks do
			next := rng.Uint32N(8)
			s.next, s.last = append(s.next, next), append(s.last, (next+1+rng.Uint32N(7))%8)
		}
		portable, room := s, rng.IntN(1500)
		s.out, portable.out = make([]byte, 0, room), make([]byte, 0, room)
		if s.print() != portable.printPortable() || string(s.out) != string(portable.out) {
			t.Fatalf("got  %q\nwant %q", s.out, portable.out)
		}
	}
}
