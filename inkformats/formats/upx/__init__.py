"""UPX 0.9.5: labels in one file, over ink in an InkML file beside it."""

NAMESPACE = "http://unipen.nici.ru.nl/upx"
