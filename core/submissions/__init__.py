"""A form that is sent twice does its work once.

`{% csrf_token %}` gives every form a key of its own, and the middleware keeps a receipt for each
that went through. A view needs no code for this, unless one of the marks in `marks` fits it.
"""

FIELD = "form_key"
