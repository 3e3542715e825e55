package cli

import (
	"cmp"
	"crypto/rand"
	"net"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/server"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

func (a *app) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve SRC",
		Short: "Serve an HTTP API, and a page for looking at cycles",
		Long: `Serve an HTTP API, described at /api/openapi.json, and a page for looking at cycles.
Clients need a token. Unless one is given, the server makes one, and prints an address that carries it.
An edge file is served read-only, with all of its columns unless --keep names some.`,
		Example: "  lcdb serve bank.lcdb\n  lcdb serve transfers.csv --vertices accounts.csv\n  LCDB_TOKEN=$(openssl rand -hex 16) lcdb serve bank.lcdb --addr 0.0.0.0:7480 --read-only",
		Args:    console.Arguments("SRC"),
	}
	var config server.Config
	addr := cmd.Flags().String("addr", "127.0.0.1:7480", "`HOST:PORT` to listen on; port 0 picks a free one")
	cmd.Flags().StringVar(&config.Token, "token", "", "`TOKEN` that clients must send; safer in LCDB_TOKEN")
	cmd.Flags().BoolVar(&config.ReadOnly, "read-only", false, "refuse changes")
	noToken := cmd.Flags().Bool("no-token", false, "let every user of this machine read, on loopback only; no changes and no backups")
	cmd.Flags().IntVar(&config.MaxQueries, "max-queries", server.DefaultMaxQueries, "run at most `N` requests at once")
	console.ParsedFlag(cmd, &config.MaxTime, "max-time", "D", "stop a request after this long (default 1m)",
		func(text string) (time.Duration, error) { return timetext.ParseSpan(text, time.Second) })
	console.ParsedFlag(cmd, &config.MaxBody, "max-body", "SIZE", "refuse a larger body (default 16MiB)", textual.ParseSize)
	f := a.addSourceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if _, _, err := net.SplitHostPort(*addr); err != nil || config.MaxQueries < 1 {
			return console.Usage("--addr must be like 127.0.0.1:7480, and --max-queries 1 or more")
		}
		tokenInAddress := ""
		switch given := cmp.Or(config.Token, os.Getenv("LCDB_TOKEN")); {
		case *noToken && config.Token != "":
			return console.Usage("--token and --no-token contradict each other")
		case *noToken && !server.IsLoopback(*addr):
			return console.Usage("other machines can reach %s, so it needs a token; leave out --no-token", *addr)
		case *noToken:
			config.NoBackups = true
		case given == "":
			config.Token = strings.ToLower(rand.Text())
			tokenInAddress = "?token=" + config.Token
		default:
			config.Token = given
		}
		config.ReadOnly = config.ReadOnly || *noToken || !isDatabaseFolder(args[0])
		config.Source, config.Log = f.input.asGiven(args[0]), a.Say
		if !isDatabaseFolder(args[0]) && !cmd.Flags().Changed("keep") {
			config.Source = append(config.Source, "--keep", "all")
		}
		return a.withLastingSource(cmd.Context(), args[0], f, config.ReadOnly, func(d *db.DB) error {
			listener, err := net.Listen("tcp", *addr)
			if err != nil {
				return err
			}
			a.Say("serving %s at http://%s/%s (Ctrl-C stops)", args[0], listener.Addr(), tokenInAddress)
			return server.New(d, config).Serve(cmd.Context(), listener)
		})
	}
	return cmd
}
