// Package rcl is a ROS 2 client library over rcl, ROS's C layer. It knows
// nothing of planning. All but its errors, QoS and parameter tables needs the
// build tag "ros".
//
// A program creates its publishers, subscriptions, servers and parameters on a
// Node and then calls Spin. No handler runs before Spin or after it returns.
// Publishers, clients and the clock work for as long as the node is open, so a
// program can still stop the robot on its way out.
//
// Every subscription and service waits on a thread of its own. Calls of one
// handler are therefore serial, different handlers run concurrently, and a busy
// one delays no other. All methods may be called from any goroutine.
//
// Messages are the plain structs of package msg. They are copied to and from
// the C structs of the installed ROS by field name, so nothing is generated.
package rcl
