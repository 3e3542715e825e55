// Package realdata gives tests and benchmarks the public graphs in the folder that LCDB_DATA names.
//
// The folder also has tables of answers. Each is tab-separated, with a header and these columns:
//
//   - expected.tsv, expected-rings.tsv, expected-paths.tsv and expected-signs.tsv: a file, flags of lcdb count, the counts
//     from length 1, and a remark
//   - expected-net.tsv: a file, what is owed, and what is cleared
//   - expected-pack.tsv: a file, flags of lcdb pack, and the best value
//   - small-cases.tsv: a title, k, edges like a>b, and the counts
package realdata

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Path returns the path of a file in the folder. Without a folder it skips the test.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("LCDB_DATA")
	if dir == "" {
		tb.Skip("set LCDB_DATA to a folder of real graphs to run this")
	}
	return filepath.Join(dir, name)
}

// Table returns the rows below the header of a tab-separated file in the folder.
func Table(tb testing.TB, name string) (rows [][]string) {
	tb.Helper()
	text, err := os.ReadFile(Path(tb, name))
	if err != nil {
		tb.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return rows[1:]
}

// Effort returns quick, or long if LCDB_LONG is set. Tests that can go on for longer scale by it.
func Effort(quick, long int) int {
	if os.Getenv("LCDB_LONG") != "" {
		return long
	}
	return quick
}
