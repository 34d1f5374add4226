"""Private. The local web page. The browser keeps the files and the choices; all the arithmetic is done here."""
