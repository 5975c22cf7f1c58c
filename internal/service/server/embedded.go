package server

import "github.com/vialibera/vialibera/internal/service/bus"

// Embedded is a Service with a broker of its own, on a free port of loopback.
type Embedded struct {
	// NATS reaches the broker.
	NATS bus.Options

	broker  *bus.Broker
	service *Service
}

// StartEmbedded is Start, with a new broker in place of config.NATS.
func StartEmbedded(config Config) (*Embedded, error) {
	broker, err := bus.StartBroker(bus.AnyPort)
	if err != nil {
		return nil, err
	}
	config.NATS = broker.Options()
	s, err := Start(config)
	if err != nil {
		broker.Close()
		return nil, err
	}
	return &Embedded{NATS: bus.Options{URL: broker.URL()}, broker: broker, service: s}, nil
}

// Close stops the service, and then the broker.
func (e *Embedded) Close() error {
	defer e.broker.Close()
	return e.service.Close()
}
