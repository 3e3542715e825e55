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
		for _, parts := range []*parts{&s.parts[0][0], &s.parts[0][1], &s.parts[1][0], &s.parts[1][1]} {
			for _, p := range []*piece{&parts.before, &parts.after} {
				p.size = uint8(copy(p.text[:], text(s.widest)))
			}
		}
		s.mirrored = rng.IntN(2) == 0
		s.neighbors = neighbors{2 * rng.Uint32N(8), 2 * rng.Uint32N(8), 2 * rng.Uint32N(8), 2 * rng.Uint32N(8), -rng.Uint32N(2), -rng.Uint32N(2)}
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
		if s.least == 0 { // lines keep their first vertex, so ranks need not differ from its
			s.ranks[0] = 0
		}
		portable, room := s, rng.IntN(1500)
		s.out, portable.out = make([]byte, 0, room), make([]byte, 0, room)
		if s.print() != portable.printPortable() || string(s.out) != string(portable.out) {
			t.Fatalf("got  %q\nwant %q", s.out, portable.out)
		}
	}
}
