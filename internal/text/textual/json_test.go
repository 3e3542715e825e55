package textual

import (
	"strings"
	"testing"
)

func TestJSONKeepsTextAndCannotSteerATerminal(t *testing.T) {
	for text, want := range map[string]string{
		"é😀": `"é😀"`, "a\u009b": `"a\u009b"`, "\u202e\u2066": `"\u202e\u2066"`, "\x7f\x1b\n": `"\u007f\u001b\n"`, "\x9b": `"\ufffd"`,
	} {
		if got := string(AppendJSON(nil, text)); got != want {
			t.Errorf("AppendJSON(%q) = %s, want %s", text, got, want)
		}
		var line strings.Builder
		err := WriteJSON(&line, map[string]string{text: text})
		if err != nil || line.String() != "{"+want+":"+want+"}\n" {
			t.Errorf("WriteJSON of %q: %q, %v", text, &line, err)
		}
	}
}
