package bus

import (
	"fmt"
	"net"
	"net/url"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
)

// WebSocket is a broker's second port, for clients in a browser.
type WebSocket struct {
	// Address is HOST:PORT, or empty for no such port.
	Address string
	// Origins are those of the pages that may connect, such as http://localhost:8080.
	// A client that is no browser names no origin, and needs none.
	Origins []string
}

// noOrigin is the origin of no page. The server takes an empty list for "any", and any page
// that the user has open could then release a brake.
const noOrigin = "http://no-origin.invalid"

func (w WebSocket) options() (o server.WebsocketOpts, err error) {
	if w.Address == "" {
		return o, nil
	}
	if o.Host, o.Port, err = splitAddress(w.Address); err != nil {
		return o, fmt.Errorf("WebSocket address %q must be HOST:PORT, such as 127.0.0.1:4280", w.Address)
	}
	o.NoTLS, o.AllowedOrigins = true, []string{noOrigin}
	for _, origin := range w.Origins {
		u, err := url.Parse(strings.ToLower(strings.TrimSuffix(origin, "/")))
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.String() != u.Scheme+"://"+u.Host || strings.Contains(u.Host, "*") {
			return o, fmt.Errorf("origin %.80q must be a scheme, a host and any port, such as http://localhost:8080", origin)
		}
		o.AllowedOrigins = append(o.AllowedOrigins, u.String())
	}
	return o, nil
}

// WebSocketURL is where clients in a browser connect, or empty if they cannot.
func (b *Broker) WebSocketURL() string {
	if b.webSocketHost == "" {
		return ""
	}
	return b.server.WebsocketURL()
}

func (b *Broker) webSocketOnLoopback() bool {
	return b.webSocketHost == "" || strings.EqualFold(b.webSocketHost, "localhost") || net.ParseIP(b.webSocketHost).IsLoopback()
}
