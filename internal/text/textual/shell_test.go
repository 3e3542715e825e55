package textual

import (
	"os/exec"
	"testing"
)

func TestAShellReadsAWordBack(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("needs bash")
	}
	for _, word := range []string{"", "a/b.csv", "#1", "~", "=x", "it's", `a "b" \c`, "$HOME `id` !x", "*", "{a,b}", "Zoë", "two\nlines\n", "\x1b[0m'7\\", "\u202e1"} {
		quoted := ShellWord(word)
		got, err := exec.CommandContext(t.Context(), "bash", "-c", "printf '[%s]' "+quoted).Output()
		if err != nil || string(got) != "["+word+"]" || HasControls(quoted) {
			t.Errorf("%q as %s reads back as %q, %v", word, quoted, got, err)
		}
	}
}
