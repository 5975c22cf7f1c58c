# Settings for onboard.service. Any flag of "onboard run" may stand here, with _ for -.
nats: tls://127.0.0.1:4222
monitor: 127.0.0.1:9464
log_format: json
record: true
# For several processes on one fleet. All of them must have it.
share: false
