package cab

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	requestTimeout = 10 * time.Second
	idleTimeout    = time.Minute
	maxHeaderBytes = 64 << 10
)

// Listener is the cab's address, bound and guarded.
type Listener struct {
	socket net.Listener
	guard  *guard
	host   string
}

// Listen binds HOST:PORT. Without a host it binds loopback. On any other
// address every request needs the token, and one is made up if none is given.
func Listen(ctx context.Context, address, token string) (*Listener, error) {
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return nil, fmt.Errorf("cannot listen on %q: give HOST:PORT, such as 127.0.0.1:8080", strings.TrimPrefix(address, ":"))
	}
	if host == "" {
		host = "127.0.0.1"
	}
	socket, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, fmt.Errorf("cannot serve the cab: %w", err)
	}
	l := &Listener{socket: socket, host: host}
	if l.guard, err = newGuard(host, l.address().AddrPort(), token); err != nil {
		return nil, errors.Join(err, socket.Close())
	}
	return l, nil
}

func (l *Listener) address() *net.TCPAddr { return l.socket.Addr().(*net.TCPAddr) }

// URLs returns the addresses to open in a browser, with the token if there is
// one. There are several only where every interface is bound.
func (l *Listener) URLs() []string {
	hosts := []string{l.host}
	if l.address().IP.IsUnspecified() {
		hosts = interfaceHosts()
	}
	urls := make([]string, len(hosts))
	for i, host := range hosts {
		u := url.URL{Scheme: "http", Host: net.JoinHostPort(host, strconv.Itoa(l.address().Port)), Path: "/"}
		if l.guard.token != "" {
			u.RawQuery = "token=" + l.guard.token
		}
		urls[i] = u.String()
	}
	return urls
}

// interfaceHosts lists this machine's IPv4 addresses, which are short enough to type on a tablet.
func interfaceHosts() []string {
	hosts := []string{"127.0.0.1"}
	// Loopback serves if the interfaces cannot be listed.
	addresses, _ := net.InterfaceAddrs()
	for _, address := range addresses {
		if network, ok := address.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
			hosts = append(hosts, network.IP.String())
		}
	}
	return hosts
}

// Close frees the address. It is needed only if Serve is not called.
func (l *Listener) Close() {
	// The only failure is that Serve has closed it already.
	_ = l.socket.Close()
}

// Serve serves the cab until ctx ends.
func (l *Listener) Serve(ctx context.Context, c *Cab) error {
	server := &http.Server{
		Handler:        l.guard.wrap(c.handler()),
		BaseContext:    func(net.Listener) context.Context { return ctx },
		ReadTimeout:    requestTimeout,
		WriteTimeout:   requestTimeout,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
	}
	// Streams never end by themselves, and a stalled browser must not delay the exit.
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(l.socket); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("serving the cab: %w", err)
	}
	return nil
}
