package main

func Example() {
	main()
	// Output:
	// 0 m  signal           signal 1 shows green
	//     0 m  mode             mode scmt
	//  1400 m  signal           signal 2 shows yellow
	//  1939 m  warning          100 km/h, limit 30 in 661 m: the last 200 m before signal 3, warned yellow at 1 400 m
	//  2031 m  emergency_brake  100 km/h, limit 30 in 569 m: the last 200 m before signal 3, warned yellow at 1 400 m
	//  2415 m  rearmed          every cause has gone, and the brake is released
	// The train stands 385 m before signal 3.
}
