package scan

import "math/bits"

// splitPlain is the quick way to split a line whose cells have no quotes and no padding. It looks
// for delimiters eight bytes at a time. It returns nil for any line that needs more care.
func (s *Splitter) splitPlain(line string) []string {
	const eachByte = 0x0101010101010101
	if len(line) >= MaxColumns || s.Delimiter == '"' {
		return nil
	}
	delimiters := uint64(s.Delimiter) * eachByte
	cells, start := s.cells[:0], 0
	for at := 0; at < len(line); at += 8 {
		word := wordAt(line, at) // its padding is zeros, and a delimiter is never zero
		found := zeroBytes(word ^ delimiters)
		if s.Delimiter == Blanks {
			found |= zeroBytes(word ^ '\t'*eachByte)
		}
		for ; found != 0; found &= found - 1 {
			end := at + bits.TrailingZeros64(found)/8
			if !s.isPlain(line[start:end]) {
				return nil
			}
			cells = append(cells, line[start:end])
			start = end + 1
		}
	}
	allEmpty := len(line) == len(cells)
	if allEmpty || !s.isPlain(line[start:]) {
		return nil
	}
	cells = append(cells, line[start:])
	if cap(cells) > cap(s.cells) {
		s.cells = cells
	}
	return cells
}

// isPlain reports whether a cell stands for itself: it has nothing to trim, and starts with none of " # {.
func (s *Splitter) isPlain(cell string) bool {
	if cell == "" {
		return s.Delimiter != Blanks
	}
	return cell[0]-'$' <= 'z'-'$' && cell[len(cell)-1]-'!' <= '~'-'!'
}

// wordAt returns eight bytes of text, the first lowest, with zeros for those beyond its end.
func wordAt(text string, at int) (word uint64) {
	if len(text) < 8 {
		for i := len(text) - 1; i >= at; i-- {
			word = word<<8 | uint64(text[i])
		}
		return word
	}
	from := min(at, len(text)-8)
	b := text[from : from+8]
	word = uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
	return word >> (8 * uint(at-from))
}

// zeroBytes returns the top bit of each byte of word that is zero.
func zeroBytes(word uint64) uint64 {
	const low = 0x7f7f7f7f7f7f7f7f
	return ^((word&low + low) | word | low)
}
