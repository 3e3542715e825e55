package lookalike

import "strings"

// IsNear reports whether one text could be a slip of the pen for another: they are twins, or a letter or
// two apart. Texts that differ in their digits, like type1 and type2, are meant to differ.
func IsNear(a, b string) bool {
	const longest = 128
	a, b = plainForm(a), plainForm(b)
	if a == b {
		return true
	}
	shorter := min(len(a), len(b))
	return shorter >= 3 && max(len(a), len(b)) <= longest && digitsOf(a) == digitsOf(b) && EditDistance(a, b) <= min(2, 1+shorter/8)
}

func digitsOf(text string) string {
	return strings.Map(func(c rune) rune {
		if '0' <= c && c <= '9' {
			return c
		}
		return -1
	}, text)
}

// EditDistance counts the insertions, deletions, changes and swaps of bytes that turn a into b.
func EditDistance(a, b string) int {
	rows := make([]int, 3*(len(b)+1))
	before, above, row := rows[:len(b)+1], rows[len(b)+1:2*(len(b)+1)], rows[2*(len(b)+1):]
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		before, above, row = above, row, before
		row[0] = i + 1
		for j := range len(b) {
			change := above[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
