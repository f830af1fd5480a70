"""What `help` prints at the console."""

HELP = """Measuring goes on while you type.
  caudal.status()               live values, totals and alarms
  caudal.identity()             version, checksums, event counter
  caudal.select_product("GOA")  likewise caudal.select_meter("ARM-07")
  caudal.set_density("831.5", "27.0", "hydrometer")
  caudal.set_detail("technician", "Ana")
  caudal.in_force()             the density, factors and details in use
  caudal.reset_batch()
  caudal.prove(5, 2000)         runs and litres; then caudal.progress()
  caudal.enter("12345.6")       a reading that the proving asks for
  caudal.correct("12354.6")     the last reading; or caudal.void_run("why")
  caudal.abort()
With US units, name each reading's unit: "12345.6 gal", "80.6 F", "38.5 API".
Any other Python runs too, unless the rig is sealed. Leave with Ctrl-]."""
