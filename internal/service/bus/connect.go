package bus

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"
)

// Options say how to reach a broker.
type Options struct {
	// URL may list several servers, with commas, and may hold a user and password or a token.
	URL string
	// Creds and NKey are files: a JWT with its seed, or a seed alone.
	Creds, NKey string
	// TLSCA, TLSCert and TLSKey are PEM files.
	TLSCA, TLSCert, TLSKey string

	// embedded is the broker at URL, if it is in this process.
	embedded *Broker
}

// AddFlags adds --nats, with the given help, and the flags for credentials and TLS.
func (o *Options) AddFlags(flags *pflag.FlagSet, urlHelp string) {
	flags.StringVar(&o.URL, "nats", o.URL, urlHelp)
	flags.StringVar(&o.Creds, "nats-creds", "", "NATS credentials `file`")
	flags.StringVar(&o.NKey, "nats-nkey", "", "NATS NKey seed `file`")
	flags.StringVar(&o.TLSCA, "nats-ca", "", "`file` of the authorities that may sign the server's certificate")
	flags.StringVar(&o.TLSCert, "nats-cert", "", "client certificate `file`, for mutual TLS")
	flags.StringVar(&o.TLSKey, "nats-key", "", "key `file` of the client certificate")
}

var userInfo = regexp.MustCompile(`((?:^|,)\s*(?:\w+://)?)[^,]*@`)

// Redact takes passwords and tokens out of a URL, or a list of them.
func Redact(urls string) string { return userInfo.ReplaceAllString(urls, "$1") }

// Connect connects under a name that the broker's monitoring shows. The connection
// comes back by itself for ever, and a publish while it is down fails rather than
// arrive late.
func Connect(o Options, name string, more ...nats.Option) (*nats.Conn, error) {
	if o.URL == "" {
		return nil, errors.New("no NATS URL is given")
	}
	options, err := o.security()
	if err != nil {
		return nil, err
	}
	options = append(options,
		nats.Name(name),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectBufSize(-1),
		nats.ReconnectWait(250*time.Millisecond),
		nats.ReconnectJitter(100*time.Millisecond, 250*time.Millisecond),
		// By default a dead link goes unnoticed for minutes, and blocks a writer for one.
		nats.PingInterval(2*time.Second),
		nats.MaxPingsOutstanding(2),
		nats.FlusherTimeout(2*time.Second),
		// Half a message may have gone out, and the server would close on the rest for good.
		nats.ReconnectOnFlusherError(),
		nats.Timeout(5*time.Second),
	)
	if strings.Contains(o.URL, ",") {
		// With another server to go to, a silent one is left within 0.6 s, before a Status expires.
		options = append(options, nats.PingInterval(150*time.Millisecond), nats.MaxPingsOutstanding(3))
	}
	if o.embedded != nil {
		options = append(options, nats.InProcessServer(o.embedded.server))
	}
	for one := range strings.SplitSeq(o.URL, ",") {
		// The client's own error would quote the password.
		if _, rest, _ := strings.Cut(one, "://"); !parses(cmp.Or(rest, one)) {
			return nil, fmt.Errorf("%q is not a NATS URL, such as nats://%s; a password in one must be percent-encoded", Redact(o.URL), DefaultAddress)
		}
	}
	conn, err := nats.Connect(o.URL, append(options, more...)...)
	if errors.Is(err, nats.ErrNoServers) {
		err = fmt.Errorf(`%w ("onboard run" without --nats starts one)`, err)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot connect to NATS at %s: %w", Redact(o.URL), err)
	}
	return conn, nil
}

// InProcess reports whether the broker is one that this process has started.
func (o Options) InProcess() bool { return o.embedded != nil }

// OnFailedReconnect reports why the connection cannot be made again. Attempts come several
// times a second, so each cause is reported only once a minute.
func OnFailedReconnect(report func(error)) nats.Option {
	reported := map[string]bool{} // The client calls its handlers one at a time.
	var since time.Time
	return nats.ReconnectErrHandler(func(_ *nats.Conn, err error) {
		if time.Since(since) > time.Minute {
			clear(reported)
			since = time.Now()
		}
		// Each attempt has a new port of its own, and the error may name it.
		if cause := digits.ReplaceAllString(err.Error(), ""); !reported[cause] {
			reported[cause] = true
			report(err)
		}
	})
}

var digits = regexp.MustCompile(`\d+`)

func parses(address string) bool {
	u, err := url.Parse("nats://" + strings.TrimSpace(address))
	return err == nil && !strings.Contains(u.Path+u.RawQuery+u.Fragment, "@")
}

func (o Options) security() (options []nats.Option, err error) {
	if o.Creds != "" {
		options = append(options, nats.UserCredentials(o.Creds))
	}
	if o.NKey != "" {
		option, err := nats.NkeyOptionFromSeed(o.NKey)
		if err != nil {
			return nil, fmt.Errorf("NKey file %s: %w", o.NKey, err)
		}
		options = append(options, option)
	}
	if o.TLSCA != "" {
		options = append(options, nats.RootCAs(o.TLSCA))
	}
	if (o.TLSCert == "") != (o.TLSKey == "") {
		return nil, errors.New("--nats-cert and --nats-key go together")
	}
	if o.TLSCert != "" {
		options = append(options, nats.ClientCert(o.TLSCert, o.TLSKey))
	}
	return options, nil
}
