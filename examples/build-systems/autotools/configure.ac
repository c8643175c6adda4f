dnl autoreconf --install && ./configure --enable-phial && make
AC_INIT([reverse], [1.0])
AM_INIT_AUTOMAKE([foreign subdir-objects])
AC_PROG_CC

AC_ARG_ENABLE([phial], [AS_HELP_STRING([--enable-phial], [fail the build on pointer bugs])])
AS_IF([test "$enable_phial" = yes], [
  PKG_CHECK_MODULES([PHIAL], [phial])
  PHIAL_CFLAGS="$PHIAL_CFLAGS -fplugin-arg-phial-error=all"
])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
