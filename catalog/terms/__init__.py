"""The fixed vocabulary: namespaces, code tables, licences, and the rules by which names are compared.

Start with ``naming.py``. Published IRIs come from its rules, so it is the module to change most carefully.
"""
