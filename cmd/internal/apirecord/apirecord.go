// Package apirecord holds tests to the record, in api/, of what programs may rely on.
package apirecord

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Compare fails unless the record has just the current lines. With LCDB_RECORD set it writes the record anew,
// so that a reviewer sees the change. It is for the tests of a package directly under cmd/internal.
func Compare(t *testing.T, name string, current []string) {
	t.Helper()
	path := filepath.Join("..", "..", "..", "api", name)
	current = slices.Compact(slices.Sorted(slices.Values(current)))
	if os.Getenv("LCDB_RECORD") != "" {
		if err := os.WriteFile(path, []byte(strings.Join(current, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' || c == '\r' })
	for _, line := range slices.Concat(recorded, current) {
		if !slices.Contains(current, line) {
			t.Errorf("this is gone or changed; if users gain by that, run the tests with LCDB_RECORD=1: %s", line)
		} else if !slices.Contains(recorded, line) {
			t.Errorf("this is new; run the tests with LCDB_RECORD=1: %s", line)
		}
	}
}

// Flags returns a line for each command below root, and for each of its flags.
func Flags(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		lines = append(lines, strings.TrimSuffix(cmd.CommandPath()+" --"+f.Name+" -"+f.Shorthand, " -"))
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, Flags(sub)...)
	}
	return lines
}
