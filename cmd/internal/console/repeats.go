package console

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
)

// tellOfRepeatedFlags says which value counts, where a flag that takes one was given several.
func (c *Console) tellOfRepeatedFlags(cmd *cobra.Command, args []string) {
	again := pflag.NewFlagSet("", pflag.ContinueOnError)
	again.AddFlagSet(cmd.Flags())
	last := map[string]string{}
	_ = again.ParseAll(args, func(flag *pflag.Flag, value string) error { // they have been parsed once
		if before, given := last[flag.Name]; given && before != value && keepsLastValue(flag) {
			c.Say("note: --%s takes one value, so %q replaces %q%s", flag.Name, value, before, cureForRepeat(flag))
		}
		last[flag.Name] = value
		return nil
	})
}

// keepsLastValue is false for a flag that gathers its values, and for a query option, whose rule judges them.
func keepsLastValue(flag *pflag.Flag) bool {
	if _, gathers := flag.Value.(pflag.SliceValue); gathers || strings.Contains(flag.Usage, "(repeatable)") {
		return false
	}
	for _, option := range command.Options() {
		if option.Name == flag.Name && option.Help == flag.Usage {
			return false
		}
	}
	return true
}

func cureForRepeat(flag *pflag.Flag) string {
	if flag.Name == "source" || flag.Name == "target" || flag.Name == "vertex-id" {
		return "; join several columns as --" + flag.Name + " A+B"
	}
	return ""
}
