package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/peterh/liner"
	"github.com/spf13/pflag"

	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// converse reads commands from the terminal, with history and completion.
func (s *shell) converse() error {
	cooked, err := liner.TerminalMode()
	if err != nil {
		return err
	}
	editor := liner.NewLiner()
	defer editor.Close()
	raw, err := liner.TerminalMode()
	if err != nil {
		return err
	}
	editor.SetCtrlCAborts(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(s.complete)
	defer s.keepHistory(editor)()

	s.Say("Type help for the commands, Tab to complete, Ctrl-D to leave.")
	for !s.done {
		prompt := "lcdb> "
		if s.tx != nil {
			prompt = "lcdb*> "
		}
		line, err := editor.Prompt(prompt)
		switch {
		case errors.Is(err, io.EOF):
			s.Say("")
			return nil
		case errors.Is(err, liner.ErrPromptAborted) || (err == nil && strings.TrimSpace(line) == ""):
			continue
		case err != nil:
			return err
		}
		editor.AppendHistory(line)
		err = cooked.ApplyMode()
		s.runInterruptibly(line)
		err = errors.Join(err, raw.ApplyMode())
		if err != nil {
			return err
		}
	}
	return nil
}

// keepHistory reads the history, and returns a function that saves it. Without one the shell still works.
func (s *shell) keepHistory(editor *liner.State) (save func()) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return func() {}
	}
	path := filepath.Join(dir, "lcdb", "history")
	if text, err := os.ReadFile(path); err == nil {
		_, _ = editor.ReadHistory(strings.NewReader(string(text)))
	}
	return func() {
		_ = os.MkdirAll(filepath.Dir(path), 0o700)
		_ = s.WriteTo(path, func(w io.Writer) error {
			_, err := editor.WriteHistory(w)
			return err
		})
	}
}

// complete offers commands, flags, and the names of vertices after the flags that take them.
func (s *shell) complete(line string, position int) (head string, choices []string, tail string) {
	head, tail = string([]rune(line)[:position]), string([]rune(line)[position:])
	start := strings.LastIndexAny(head, " ,=") + 1
	head, word := head[:start], head[start:]
	words := strings.FieldsFunc(head, func(c rune) bool { return c == ' ' || c == '=' })
	if strings.HasSuffix(head, ",") {
		words = words[:len(words)-1]
	}
	cmd, _, _ := s.commands().Find(words)
	offer := func(choice string) {
		if strings.HasPrefix(choice, word) {
			choices = append(choices, choice+" ")
		}
	}
	switch {
	case len(words) > 0 && slices.Contains([]string{"--through", "--avoid", "--vertex", "--edge", "--through-edge"}, words[len(words)-1]):
		choices = s.vertexNames(strings.TrimLeft(word, `'"`))
	case strings.HasPrefix(word, "-"):
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { offer("--" + flag.Name) })
	default:
		for _, sub := range cmd.Commands() {
			offer(sub.Name())
		}
	}
	return head, choices, tail
}

func (s *shell) vertexNames(prefix string) (names []string) {
	const mostOffered = 200
	g, err := s.reader(s.database, s.graph)
	if err != nil {
		return nil
	}
	for name, err := range g.Vertices(s.ctx, prefix) {
		if err != nil || len(names) == mostOffered {
			return append(names, prefix) // so that what these few have in common is not filled in
		}
		if textual.Message(name) == name && !strings.ContainsAny(name, "\n\t") {
			names = append(names, shellquote.Join(name))
		}
	}
	return names
}
