package cluster

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/contrib/envconfig"
	"go.temporal.io/sdk/log"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

// connection says how to reach Temporal. What it leaves open comes from Temporal's usual
// environment variables and configuration file.
type connection struct {
	address, namespace, apiKey string
	useTLS                     bool
	tlsFlag                    *pflag.Flag
	tls                        envconfig.ClientConfigTLS
}

func (c *connection) addFlags(cmd *cobra.Command) {
	f := cmd.PersistentFlags()
	f.StringVar(&c.address, "address", "", "Temporal's `HOST:PORT` (TEMPORAL_ADDRESS; default localhost:7233)")
	f.StringVar(&c.namespace, "namespace", "", "Temporal's `NAMESPACE` (TEMPORAL_NAMESPACE)")
	f.StringVar(&c.apiKey, "api-key", "", "API `KEY`, which turns on TLS (TEMPORAL_API_KEY)")
	f.BoolVar(&c.useTLS, "tls", false, "use TLS (TEMPORAL_TLS)")
	c.tlsFlag = f.Lookup("tls")
	f.StringVar(&c.tls.ClientCertPath, "tls-cert", "", "client certificate `FILE` (TEMPORAL_TLS_CLIENT_CERT_PATH)")
	f.StringVar(&c.tls.ClientKeyPath, "tls-key", "", "client key `FILE` (TEMPORAL_TLS_CLIENT_KEY_PATH)")
	f.StringVar(&c.tls.ServerCACertPath, "tls-ca", "", "`FILE` of the server's authority (TEMPORAL_TLS_SERVER_CA_CERT_PATH)")
	f.StringVar(&c.tls.ServerName, "tls-server-name", "", "`NAME` in the server's certificate (TEMPORAL_TLS_SERVER_NAME)")
}

func (c *connection) options() (client.Options, error) {
	p, err := envconfig.LoadClientConfigProfile(envconfig.LoadClientConfigProfileOptions{})
	if err != nil {
		return client.Options{}, err
	}
	p.Address, p.Namespace, p.APIKey = cmp.Or(c.address, p.Address, client.DefaultHostPort), cmp.Or(c.namespace, p.Namespace), cmp.Or(c.apiKey, p.APIKey)
	given, turnedOff := c.tls, c.tlsFlag != nil && c.tlsFlag.Changed && !c.useTLS
	switch hasSettings := given.ClientCertPath+given.ClientKeyPath+given.ServerCACertPath+given.ServerName != ""; {
	case turnedOff && hasSettings:
		return client.Options{}, console.Usage("--tls=false contradicts the other flags of TLS")
	case turnedOff:
		p.TLS = &envconfig.ClientConfigTLS{Disabled: true}
	case c.useTLS || hasSettings:
		t := cmp.Or(p.TLS, &envconfig.ClientConfigTLS{})
		t.ClientCertPath, t.ClientKeyPath = cmp.Or(given.ClientCertPath, t.ClientCertPath), cmp.Or(given.ClientKeyPath, t.ClientKeyPath)
		t.ServerCACertPath, t.ServerName = cmp.Or(given.ServerCACertPath, t.ServerCACertPath), cmp.Or(given.ServerName, t.ServerName)
		p.TLS, t.Disabled = t, false
	}
	options, err := p.ToClientOptions(envconfig.ToClientOptionsRequest{})
	options.Logger = log.NewStructuredLogger(slog.New(slog.DiscardHandler)) // what matters comes back as an error
	options.DataConverter = dataConverter
	return options, err
}

// with connects for the length of a call.
func (c *connection) with(ctx context.Context, use func(client.Client) error) error {
	options, err := c.options()
	if err != nil {
		return err
	}
	temporal, err := client.DialContext(ctx, options)
	if err != nil {
		return fmt.Errorf("cannot reach Temporal at %s; start it, or pass --address: %w", options.HostPort, err)
	}
	defer temporal.Close()
	return use(temporal)
}
