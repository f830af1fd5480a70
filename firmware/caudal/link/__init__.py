"""The ways in from outside: the mpremote console and Modbus."""
