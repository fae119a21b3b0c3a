from django.urls import path

from zos_web.accounts.views import organisations, own, people, sign_in, single_sign_on

app_name = "accounts"
urlpatterns = [
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/oidc/", single_sign_on.Start.as_view(), name="sign-on"),
    path("sign-in/oidc/callback/", single_sign_on.Callback.as_view(), name="sign-on-callback"),
    path("sign-out/", sign_in.SignOut.as_view(), name="sign-out"),
    path("account/password/", own.Password.as_view(), name="password"),
    path("account/tokens/", own.Tokens.as_view(), name="tokens"),
    path("account/tokens/<uuid:id>/revoke/", own.RevokeToken.as_view(), name="revoke-token"),
    path("people/", people.People.as_view(), name="people"),
    path("people/new/", people.NewPerson.as_view(), name="new-person"),
    path("people/<uuid:id>/", people.Person.as_view(), name="person"),
    path("people/<uuid:id>/reset-password/", people.ResetPassword.as_view(), name="reset-password"),
    path("people/<uuid:id>/deactivate/", people.SetActive.as_view(active=False), name="deactivate"),
    path("people/<uuid:id>/reactivate/", people.SetActive.as_view(active=True), name="reactivate"),
    path("organisations/", organisations.Organisations.as_view(), name="organisations"),
    path("organisations/<uuid:id>/", organisations.Rename.as_view(), name="organisation"),
]
