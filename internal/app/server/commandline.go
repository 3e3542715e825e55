package server

import (
	"cmp"
	"strings"

	"github.com/lcdb-go/lcdb/internal/app/command"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// spellCommand answers with the command line that asks the request's query.
func (s *Server) spellCommand(c *call) error {
	return c.ask(func(q *question) error {
		name := cmp.Or(q.own.Get("command"), "cycles")
		if command.Named(name) == nil {
			return badRequest("command must be %s", message.Alternatives(command.Names()))
		}
		if q.Baseline != "" {
			return badRequest("no command asks this: here baseline names a graph, and on the command line a file or a database")
		}
		words := []string{"lcdb", name}
		if words = append(words, s.Source...); s.Source == nil {
			words = append(words, "SRC")
		}
		if graph := c.PathValue("graph"); graph != "default" {
			words = append(words, "--graph", graph)
		}
		for _, option := range command.Options() {
			flag := "--" + option.Name
			if option.Short != "" {
				flag = "-" + option.Short
			}
			for _, value := range q.query[option.Name] {
				switch {
				case option.Value != "":
					words = append(words, flag, value)
				case value == "" || value == "true":
					words = append(words, flag)
				default:
					words = append(words, flag+"="+value)
				}
			}
		}
		for i, word := range words {
			words[i] = textual.ShellWord(word)
		}
		return c.reply(object{"command": strings.Join(words, " ")})
	})
}
