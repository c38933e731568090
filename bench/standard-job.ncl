; The standard job with NCL's WRF functions. Reads the file $INPUT, or its first $FRAMES, and writes $OUTPUT without compression.
begin
  setfileoption("nc", "Format", "LargeFile")
  input = addfile(getenv("INPUT"), "r")
  output = addfile(getenv("OUTPUT"), "c")
  times = wrf_user_getvar(input, "times", -1)
  levels = (/850., 500., 200./)
  options = True
  frames = dimsizes(times)
  if (.not. ismissing(getenv("FRAMES"))) then
    frames = toint(getenv("FRAMES"))
  end if
  do step = 0, frames - 1
    suffix = "_" + step
    output->$("psl" + suffix)$ = (/wrf_user_getvar(input, "slp", step)/)
    convection = wrf_user_getvar(input, "cape_2d", step)
    output->$("cape" + suffix)$ = (/convection(0, :, :)/)
    output->$("cin" + suffix)$ = (/convection(1, :, :)/)
    output->$("prw" + suffix)$ = (/wrf_user_getvar(input, "pw", step)/)
    output->$("hurs" + suffix)$ = (/wrf_user_getvar(input, "rh2", step)/)
    output->$("wind10" + suffix)$ = (/wrf_user_getvar(input, "uvmet10", step)/)

    pressure = wrf_user_getvar(input, "pressure", step)
    names = (/"tk", "z", "QVAPOR", "wa"/)
    do n = 0, dimsizes(names) - 1
      field := wrf_user_getvar(input, names(n), step)
      output->$(names(n) + suffix)$ = (/wrf_user_interp_level(field, pressure, levels, options)/)
    end do
    field := wrf_user_getvar(input, "uvmet", step)
    output->$("ua" + suffix)$ = (/wrf_user_interp_level(field(0, :, :, :), pressure, levels, options)/)
    output->$("va" + suffix)$ = (/wrf_user_interp_level(field(1, :, :, :), pressure, levels, options)/)
  end do
  print("finished")
end
