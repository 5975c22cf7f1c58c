package main

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/pflag"
	"go.uber.org/zap"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/ui/cab"
)

// cabFlags give "onboard run" a cab.
type cabFlags struct{ address, token string }

func (f *cabFlags) addTo(flags *pflag.FlagSet) {
	flags.StringVar(&f.address, "listen", "", "serve the cab page at this `HOST:PORT`")
	flags.StringVar(&f.token, "token", "", "`secret` of 16 or more characters that opens the cab (default: none on loopback, else made up)")
}

// start serves the cab, if one is asked for, until stop is called. It has a
// connection of its own, so that the service never queues behind it.
func (f *cabFlags) start(ctx context.Context, c server.Config) (stop func(), err error) {
	if f.address == "" {
		if f.token != "" {
			return nil, errors.New("--token is for the cab, which needs --listen")
		}
		return func() {}, nil
	}
	listener, err := cab.Listen(ctx, f.address, f.token)
	if err != nil {
		return nil, err
	}
	conn, err := bus.Connect(c.NATS, "onboard cab", bus.OnFailedReconnect(func(err error) {
		c.Log.Warn("the cab cannot reconnect to the broker", zap.Error(err))
	}))
	if err != nil {
		listener.Close()
		return nil, err
	}
	pages, err := cab.New(cab.Options{Conn: conn, Trains: c.Trains, Params: c.Params})
	if err != nil {
		listener.Close()
		conn.Close()
		return nil, err
	}
	for _, url := range listener.URLs() {
		if f.token != "" {
			// Whoever chose the secret knows it, and logs are kept.
			url = strings.Replace(url, f.token, "TOKEN", 1)
		}
		c.Log.Info("the cab is open", zap.String("url", url))
	}
	ctx, cancel := context.WithCancel(ctx)
	served := make(chan struct{})
	go func() {
		defer close(served)
		if err := listener.Serve(ctx, pages); err != nil {
			c.Log.Error("the cab has stopped; supervision goes on", zap.Error(err))
		}
	}()
	return func() {
		cancel()
		<-served
		pages.Close()
		conn.Close()
	}, nil
}
