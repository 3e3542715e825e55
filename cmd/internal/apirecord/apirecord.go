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

// Compare fails if a line of the record is missing from current, or the other way round. With
// LCDB_RECORD set it adds the new lines to the record. It never takes one away.
// It is for the tests of a package directly under internal.
func Compare(t *testing.T, name string, current []string) {
	t.Helper()
	path := filepath.Join("..", "..", "..", "api", name)
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' || c == '\r' })
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("this was released, and is gone or changed: %s", line)
		}
	}
	added := slices.DeleteFunc(slices.Clone(current), func(line string) bool { return slices.Contains(recorded, line) })
	if len(added) > 0 && os.Getenv("LCDB_RECORD") == "" {
		t.Errorf("run the tests with LCDB_RECORD=1 to promise these for good:\n%s", strings.Join(added, "\n"))
	} else if len(added) > 0 {
		all := slices.Compact(slices.Sorted(slices.Values(append(recorded, added...))))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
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
